"""What the pages show of one case, a topic to a file."""
