"""Ranges of assumptions: which matter most, and what it is worth to learn them."""
