"""Measures, pooling, intervals and checks."""
