"""The notebook's interface: results as data frames."""

from vivarium_alzheimers.analysis.summary import Summary
from vivarium_alzheimers.study.summarizing import summarize

__all__ = ["Summary", "summarize"]
