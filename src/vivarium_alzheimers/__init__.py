"""Forecast Alzheimer's disease, and what blood tests and an early treatment would change."""

from vivarium_alzheimers.support.errors import InputError

__version__ = "1.2.0"
__all__ = ["InputError", "__version__"]
