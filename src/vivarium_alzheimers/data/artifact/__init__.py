"""An artifact's keys and tables: storing, loading and checking them."""
