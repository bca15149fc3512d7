"""Groups of countries: a task for each, their folder, and their total within each draw."""
