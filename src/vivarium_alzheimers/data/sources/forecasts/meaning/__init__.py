"""What a table's labels say of its values: whose they are, which part, and in what unit."""
