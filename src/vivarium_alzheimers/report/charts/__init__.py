"""Charts: what each shows, as plain data, and drawing that as SVG or with Matplotlib."""
