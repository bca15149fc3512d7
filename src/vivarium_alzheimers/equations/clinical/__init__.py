"""From onsets of MCI to all that follows: dementia, its severities, and the drug for symptoms."""
