"""Writing files so that they appear whole or not at all, and telling when they have changed."""

import hashlib
import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from vivarium_alzheimers.support.errors import InputError

LOCK, _SCRATCH = ".lock", ".partial-"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path beside `path`, which takes its place if the block ends without an error."""
    scratch = path.with_name(f"{_SCRATCH}{uuid.uuid4().hex}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def is_scratch(path: Path) -> bool:
    """Whether `replacing` made it. A process that is killed leaves it behind."""
    return path.name.startswith(_SCRATCH)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make an output folder, and be its only writer."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder.resolve() / LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another run or sweep is writing to {folder}. Wait for it to end, or choose "
            "another --out."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def copy_file(source: Path, path: Path) -> None:
    with replacing(path) as scratch:
        shutil.copyfile(source, scratch)


def link_file(source: Path, path: Path) -> None:
    """A second name, which takes no room. Where the disk has no hard links, a copy."""
    with replacing(path) as scratch:
        try:
            scratch.hardlink_to(source)
        except OSError:
            shutil.copyfile(source, scratch)


def locate(name: str | Path, folder: Path) -> Path:
    """A user's path, which starts from `folder` if it is relative."""
    with suppress(RuntimeError):  # `~x` is a plain name unless there is such a user.
        name = Path(name).expanduser()
    return (folder / name).resolve()


def digest(path: Path) -> str:
    """The SHA-256 of a file."""
    status = path.stat()
    return _digest(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))


@lru_cache(maxsize=256)
def _digest(path: Path, _version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def identify(*parts: object) -> str:
    """A short digest of plain values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:16]
