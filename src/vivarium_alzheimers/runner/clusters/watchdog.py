"""Loaded into each Slurm worker, to end it if it outgrows `--memory`. Not every Slurm would."""

import os
import sys
import threading
import time
from typing import Any

import psutil

OVER_MEMORY = "The worker is over its memory limit"
_SECONDS = 0.2


def dask_setup(worker: Any) -> None:
    if limit := worker.memory_manager.memory_limit:
        threading.Thread(target=_watch, args=[limit], daemon=True).start()


def _watch(limit: int) -> None:
    process = psutil.Process()
    while (used := process.memory_info().rss) <= limit:
        time.sleep(_SECONDS)
    sizes = f"{used / 1e6:,.0f} of {limit / 1e6:,.0f} MB"
    print(f"{OVER_MEMORY}: {sizes}.", file=sys.stderr, flush=True)
    os._exit(1)
