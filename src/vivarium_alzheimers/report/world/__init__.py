"""The light report of a group of countries: its total, maps, and tables that sort."""
