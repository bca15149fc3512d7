"""The notebook's interface: results as data frames, with no files to manage."""

from vivarium_alzheimers.study.comparing import Comparison, compare
from vivarium_alzheimers.study.evaluating import Evaluation, evaluate
from vivarium_alzheimers.study.person.outlook import outlook
from vivarium_alzheimers.study.person.result import Outlook
from vivarium_alzheimers.study.solving import solve
from vivarium_alzheimers.study.summary import Summary, summarize

__all__ = [
    "Comparison",
    "Evaluation",
    "Outlook",
    "Summary",
    "compare",
    "evaluate",
    "outlook",
    "solve",
    "summarize",
]
