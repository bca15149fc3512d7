"""The multistate life table, which counts blood tests among people without the disease."""

from vivarium_alzheimers.mslt.table import life_table

__all__ = ["life_table"]
