"""Noise-free solutions of the model's rules, and calibration."""
