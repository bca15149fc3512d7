"""What exists only to get along with Vivarium's engine."""
