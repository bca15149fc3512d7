"""Charts, and the page that opens offline."""
