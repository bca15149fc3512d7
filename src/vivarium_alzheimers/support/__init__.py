"""Errors, files and array types, which every stage uses."""
