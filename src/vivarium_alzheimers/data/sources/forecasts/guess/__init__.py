"""Proposing the keys of a layout that the user left out. Nothing here gives a final number."""
