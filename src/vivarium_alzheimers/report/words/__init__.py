"""What readers are told: the scenarios, the limits, the notices and the measures' names."""
