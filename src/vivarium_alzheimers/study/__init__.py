"""Running many simulations, summarising them, and the report."""

from vivarium_alzheimers.study.summary import Summary, summarize

__all__ = ["Summary", "summarize"]
