"""Digests of the package's own code, so that nothing is reused across a change to it."""

from functools import cache
from pathlib import Path

from vivarium_alzheimers.support.files import digest, identify

_PACKAGE = Path(__file__).parent.parent
#: The folders that decide a solution.
SOLVING = ("support", "settings", "model", "equations", "data", "results", "mslt", "solutions")
SIMULATING = (*SOLVING, "components")
VALUING = (*SOLVING, "analysis", "economics")
GROUPING = (*VALUING, "groups")


def code_digest(folders: tuple[str, ...]) -> str:
    """Of the source files in those folders, as they were when this process first asked."""
    return identify(*map(_of_folder, folders))


@cache
def _of_folder(name: str) -> str:
    return identify(*map(digest, sorted((_PACKAGE / name).rglob("*.py"))))
