"""The blocks under `configuration`: one validated object for each, and the home of its defaults."""
