"""Keeping freed memory in the process while a simulation runs.

The engine copies the whole state table whenever simulants are added. glibc hands the old copy back
to the system, and faulting it in again at the next step costs several times the copying itself.
Other C libraries are left as they are.
"""

import ctypes
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
#: Where glibc's own adjustment of the threshold ends up, in a process that uses large arrays.
_LARGEST_HEAP_BLOCK = 32 * 2**20


def hold_freed_memory() -> None:
    if libc := _glibc():
        libc.mallopt(_MMAP_THRESHOLD, _LARGEST_HEAP_BLOCK)
        libc.mallopt(_TRIM_THRESHOLD, 2**30)


def release_freed_memory() -> None:
    if libc := _glibc():
        libc.mallopt(_TRIM_THRESHOLD, 2 * _LARGEST_HEAP_BLOCK)
        libc.malloc_trim(0)


def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
