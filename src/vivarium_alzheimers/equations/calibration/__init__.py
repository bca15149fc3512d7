"""Entrance fitted to the incidence of dementia, and how closely the fit holds."""
