"""A case with its one key, and the one store of its solutions."""
