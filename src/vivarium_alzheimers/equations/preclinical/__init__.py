"""Blood tests and the presymptomatic drug: who is tested, and how their onsets of MCI move."""
