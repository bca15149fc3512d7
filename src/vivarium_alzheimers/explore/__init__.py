"""The live page for trying assumptions. Only `server` and `session` need the `explore` extra."""
