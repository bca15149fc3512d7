"""Each block's keys, defaults and limits; reading a specification and its branches."""
