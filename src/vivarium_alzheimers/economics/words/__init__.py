"""An evaluation in plain words, for the report, the terminal and the live page."""
