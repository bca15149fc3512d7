"""One person's outlook: what is asked, its measures, and its table."""
