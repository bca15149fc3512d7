"""The notebook's interface: results as data frames."""

from vivarium_alzheimers.analysis.summary import Summary, summarize

__all__ = ["Summary", "summarize"]
