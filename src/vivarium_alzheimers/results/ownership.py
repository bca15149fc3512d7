"""Which files in a folder are the product's, so that it overwrites and removes no others."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import pyarrow.parquet as pq

from vivarium_alzheimers.results import folder
from vivarium_alzheimers.support.errors import DAMAGED, InputError
from vivarium_alzheimers.support.versioned import JsonFormat

#: It lists the files with plain names. The rest are known by the digests that name them.
LIST, _FORMAT = ".written.json", JsonFormat(1, lambda fields: set(fields["files"]))
INDEX = f"{folder.CHARTS}/{folder.CHART_INDEX}"
_NAME = re.compile(rf"({folder.CHARTS}/)?\w[\w.-]*")
_DIGEST = re.compile(r"(built-)?[0-9a-f]{16}")
OF_JOBS = (f"{folder.RESULTS}/*/*.parquet", f"{folder.LIFE_TABLES}/*.parquet")
_BY_DIGEST = (
    *OF_JOBS,
    *(f"{folder.SOLUTIONS}/*.npz", f"{folder.ECONOMICS}/*.npz", f"{folder.INPUTS}/*.hdf"),
    f"{folder.COUNTRIES}/*.npz",
)


def report_names(evaluates: bool) -> list[str]:
    """The files that a report may write, but for its charts."""
    return [*folder.REPORTED, INDEX, *(folder.EVALUATED.values() if evaluates else ())]


def ours(root: Path) -> set[str]:
    """The files with plain names that the product wrote there, as paths from `root`."""
    try:
        names = _FORMAT.parse((root / LIST).read_bytes(), root)
    except (OSError, InputError) as error:
        if isinstance(error, InputError) and error.kind != DAMAGED:
            raise
        names = set(_without_a_list(root))
    if not _begins(root / INDEX, "chart,case,"):
        names.discard(INDEX)
    return {name for name in names if _NAME.fullmatch(str(name)) and (root / name).is_file()}


def foreign(root: Path, names: Iterable[str]) -> list[str]:
    """Those that are there, and that the product did not write."""
    written = ours(root)
    return [name for name in names if name not in written and (root / name).exists()]


def refuse_to_overwrite(root: Path, names: Iterable[str]) -> None:
    if found := foreign(root, names):
        raise InputError(
            f"{root} holds files of your own that would be overwritten: {', '.join(found)}. "
            "--replace removes only what alzsim wrote, so move them, or use another folder."
        )


def claim(root: Path, names: Collection[str]) -> None:
    """List these as ours, before they are written, or refuse if one is a user's own file."""
    refuse_to_overwrite(root, names)
    _FORMAT.write(root / LIST, {"files": sorted({*ours(root), *names})})


def drop(root: Path, names: Iterable[str]) -> None:
    """Remove those of them that are the product's."""
    claim(root, ())
    remove(root, (root / name for name in ours(root).intersection(names)))
    claim(root, ())


def clear_study(root: Path, keep: Collection[Path]) -> None:
    """Remove a run's files, but for its record and specification, which the next overwrites."""
    drop(root, ours(root))
    found = [path for x in _BY_DIGEST for path in root.glob(x) if is_digest(path.stem)]
    found.append(root / folder.ECONOMICS / folder.QUESTION)
    remove(root, (path for path in found if path.resolve() not in keep))


def holds_a_group(root: Path) -> bool:
    """Even if its record is damaged further on. Windows has its own ends of lines."""
    return any(_begins(root / folder.GROUP, f'{{{end} "format_version"') for end in ("\n", "\r\n"))


def is_digest(name: str) -> bool:
    return bool(_DIGEST.fullmatch(name))


def remove(root: Path, paths: Iterable[Path]) -> None:
    """Delete the files, and any folder under `root` that this leaves empty."""
    for path in list(paths):
        if path.is_file():
            path.unlink()
            with suppress(OSError):
                for parent in path.relative_to(root).parents[:-1]:
                    (root / parent).rmdir()


def _without_a_list(root: Path) -> Iterator[str]:
    """By their headings. Release 1.1.0 kept no list, and copying a folder can leave it behind."""
    yield from (name for name in folder.REPORTED if _is_like_ours(root / name))
    if (root / folder.ECONOMICS / folder.QUESTION).is_file():
        yield from (name for name in folder.EVALUATED.values() if _is_like_ours(root / name))
    if _begins(root / INDEX, "chart,case,"):
        yield INDEX
        with suppress(ValueError, csv.Error), (root / INDEX).open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                yield from (f"{folder.CHARTS}/{row['chart']}{end}" for end in (".svg", ".csv"))


def _is_like_ours(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.suffix == ".parquet":
            return bool(pq.read_schema(path).names[:2] == ["location", "scenario"])
        if path.suffix == ".html":
            return bool(re.search(rb"<title>Alzheimer", path.read_bytes()))
    if path.name == folder.LOCATIONS:
        return _begins(path, "location,name,iso3,region")
    return _begins(path, "location," if path.name.startswith("economics") else "location,scenario,")


def _begins(path: Path, text: str) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(text)) == text.encode()
    return False
