"""What psimulate would reject in a branches file that `sweep` accepts."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from vivarium_alzheimers import results
from vivarium_alzheimers.settings.branches import Branches, read_branches
from vivarium_alzheimers.settings.specification import ARTIFACT_PATH
from vivarium_alzheimers.settings.yaml_files import read_yaml
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import Notice, warning

_LARGEST_DRAW, _LARGEST_SEED = 999, 9_999
#: psimulate adds a column for each key, named by its last part, to tables that have these.
_COLUMNS = (*results.LABELS, *results.STRATA, "value", "record", "input_draw", "random_seed")


def psimulate_warnings(path: Path) -> list[Notice]:
    """One warning for each reason, or none if psimulate would run the file."""
    try:
        branches = read_branches(path)
    except InputError as error:
        return [warning("psimulate", str(error))]
    reasons = (*_of_the_text(path), *_of_the_numbers(branches), *_of_the_keys(branches))
    return [
        warning("psimulate", f"`alzsim sweep` accepts {path}, but psimulate would not: {reason}")
        for reason in (*reasons, *_of_the_artifacts(branches))
    ]


def _of_the_text(path: Path) -> Iterator[str]:
    try:
        path.read_bytes().decode("utf-8")
    except UnicodeDecodeError:
        yield "it is not in UTF-8. Save it in that encoding."
    for key, value in read_yaml(path).items():
        if value is None:
            yield f"{key} has no value. Delete that line."


def _of_the_numbers(branches: Branches) -> Iterator[str]:
    if max(branches.draws) > _LARGEST_DRAW:
        yield f"it takes draws up to {_LARGEST_DRAW}. Leave out {max(branches.draws)}."
    if max(branches.seeds) > _LARGEST_SEED:
        yield f"it takes seeds up to {_LARGEST_SEED}. Choose smaller ones."


def _of_the_keys(branches: Branches) -> Iterator[str]:
    counts = Counter(key for change in branches.changes for key in change)
    if uneven := [key for key, count in counts.items() if count < len(branches.changes)]:
        yield f"every branch must have the same keys. Give each a value for {', '.join(uneven)}."
    by_column: dict[str, list[str]] = {}
    for key in counts:
        by_column.setdefault(key.rpartition(".")[2], []).append(key)
    for column, keys in by_column.items():
        if column in _COLUMNS:
            yield (
                f"it names a column after the last part of {keys[0]}, and the results already "
                f"have '{column}'. Set that key in the specification."
            )
        elif len(keys) > 1:
            yield (
                f"it would give {' and '.join(keys)} the same column, '{column}'. Keep one of "
                "them here, and set the rest in the specification."
            )


def _of_the_artifacts(branches: Branches) -> Iterator[str]:
    paths = (str(change[ARTIFACT_PATH]) for change in branches.changes if ARTIFACT_PATH in change)
    if relative := next((path for path in paths if not Path(path).is_absolute()), None):
        yield (
            f"artifact paths must be absolute, and {relative} is not. `alzsim prepare` writes a "
            "file with absolute ones."
        )
