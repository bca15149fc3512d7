"""A run's private folder, which holds its TLS keys and its workers' logs."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from vivarium_alzheimers.runner.clusters.slurm_script import CERTIFICATE, KEY, configured
from vivarium_alzheimers.runner.clusters.workers import ClusterError

if TYPE_CHECKING:
    from distributed import Security

_ROLES = ("client", "scheduler", "worker")
SHARE_IT = (
    "Run from a folder that you and the nodes can write to, or name one in "
    "DASK_JOBQUEUE__SLURM__SHARED_TEMP_DIRECTORY."
)


@dataclass
class Folder:
    keys: Path
    logs: Path
    security: Security
    #: Whether a message has pointed the user to a log.
    is_wanted: bool = False


@contextmanager
def private_folder() -> Iterator[Folder]:
    """The keys never outlast the run, and the logs only if something went wrong."""
    from distributed import Security

    parent = _setting("shared-temp-directory") or Path.cwd()
    try:
        path = Path(tempfile.mkdtemp(prefix="alzsim-slurm-", dir=parent))
    except OSError as error:
        raise ClusterError(
            f"Cannot write the workers' keys in {parent}: {error.strerror}. {SHARE_IT}"
        ) from error
    files = {CERTIFICATE: str(path / CERTIFICATE), KEY: str(path / KEY)}
    security = Security(
        require_encryption=True,
        tls_ca_file=files[CERTIFICATE],
        **{f"tls_{role}_cert": files[CERTIFICATE] for role in _ROLES},
        **{f"tls_{role}_key": files[KEY] for role in _ROLES},
    )
    folder = Folder(path, _setting("log-directory") or path, security)
    try:
        made = Security.temporary()
        for name, text in ((CERTIFICATE, made.tls_ca_file), (KEY, made.tls_worker_key)):
            (path / name).touch(mode=0o600, exist_ok=False)
            (path / name).write_text(text, encoding="ascii")
        yield folder
    finally:
        for name in (CERTIFICATE, KEY):
            (path / name).unlink(missing_ok=True)
        if not (folder.is_wanted and any(path.glob("*"))):
            shutil.rmtree(path, ignore_errors=True)


def _setting(key: str) -> Path | None:
    value = configured(key)
    return Path(os.path.expandvars(value)).expanduser().absolute() if value else None
