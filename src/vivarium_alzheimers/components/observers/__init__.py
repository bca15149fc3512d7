"""Observers that count each event and each moment in the year and age group where it falls."""
