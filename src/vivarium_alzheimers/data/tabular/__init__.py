"""Reading tables as people really save them. Nothing here knows what a table is about."""
