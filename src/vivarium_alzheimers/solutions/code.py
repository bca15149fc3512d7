"""Digests of the package's own code, so that nothing is reused across a change to it."""

from functools import cache
from pathlib import Path

from vivarium_alzheimers.support.errors import InputError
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


def require(wanted: str, folders: tuple[str, ...]) -> None:
    """Refuse work that other code has ordered, as a worker may be asked to do."""
    if code_digest(folders) != wanted:
        raise InputError(
            "A worker has other code than the command that it works for. Give both the same "
            "version of vivarium-alzheimers, and do not edit it during a run."
        )


@cache
def _of_folder(name: str) -> str:
    return identify(*map(digest, sorted((_PACKAGE / name).rglob("*.py"))))
