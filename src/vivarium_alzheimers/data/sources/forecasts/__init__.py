"""Users' forecasts of population and mortality, in the shapes that agencies publish."""
