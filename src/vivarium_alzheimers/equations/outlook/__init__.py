"""What lies ahead of one person, or of those who start a drug, from the same rules."""
