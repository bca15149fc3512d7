"""The model's rules, on arrays."""
