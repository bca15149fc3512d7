"""Removing what the product wrote in a study's folder, and nothing that a user put there."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from vivarium_alzheimers.results import folder

_DIGEST = re.compile(r"(built-)?[0-9a-f]{16}")
#: Where the product names its files by a digest.
_BY_DIGEST = (
    *(f"{folder.RESULTS}/*/*.parquet", f"{folder.LIFE_TABLES}/*.parquet"),
    *(f"{folder.SOLUTIONS}/*.npz", f"{folder.ECONOMICS}/*.npz", f"{folder.INPUTS}/*.hdf"),
)
_CHART = re.compile(r"\w[\w-]*")


def clear_study(root: Path, keep: Collection[Path]) -> None:
    """The manifest and the specification stay, until the next plan is written over them."""
    named = [root / name for name in (*folder.REPORTED, *folder.EVALUATED.values())]
    found = (path for pattern in _BY_DIGEST for path in root.glob(pattern))
    digested = [path for path in found if is_digest(path.stem)]
    ours = [*named, *digested, *chart_files(root), root / folder.ECONOMICS / folder.QUESTION]
    remove(root, (path for path in ours if path.resolve() not in keep))


def is_digest(name: str) -> bool:
    return bool(_DIGEST.fullmatch(name))


def chart_files(root: Path) -> Iterator[Path]:
    """Those that the last report listed."""
    index = root / folder.CHARTS / folder.CHART_INDEX
    with suppress(OSError, KeyError, ValueError, csv.Error), index.open(encoding="utf-8") as file:
        for name in [row["chart"] for row in csv.DictReader(file)]:
            if name and _CHART.fullmatch(name):
                yield from (index.with_name(name + suffix) for suffix in (".svg", ".csv"))
        yield index


def remove(root: Path, paths: Iterable[Path]) -> None:
    """With any folder under `root` that this leaves empty."""
    for path in list(paths):
        if path.is_file():
            path.unlink()
            with suppress(OSError):
                for parent in path.relative_to(root).parents[:-1]:
                    (root / parent).rmdir()
