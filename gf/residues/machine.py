"""The cores and the memory that this process may use."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from gf import platform
from gf.errors import LimitError
from gf.lazy import lazy

if TYPE_CHECKING:
    import ctypes
else:
    ctypes = lazy("ctypes")

_ASSUMED_MEMORY = 8 * 2**30


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def available_memory() -> int:
    """Bytes: the least of the physical memory, a container's limit and the process's own limit."""
    limits = [*_fixed_limits(), platform.MOST_MEMORY]
    if sys.platform != "win32" and not platform.IS_WEBASSEMBLY:
        import resource  # noqa: PLC0415 (those lack it)

        limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(limit for limit in limits if limit > 0)


@cache
def _fixed_limits() -> tuple[int, ...]:
    return (_physical_memory() or _ASSUMED_MEMORY, *group_limits("/proc/self/cgroup", "/sys/fs/cgroup"))


def _physical_memory() -> int:
    """0 where the system does not tell."""
    with suppress(AttributeError, ValueError, OSError):
        if sys.platform != "win32":
            return max(os.sysconf("SC_PHYS_PAGES"), 0) * os.sysconf("SC_PAGE_SIZE")
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX: its own length, then the physical memory.
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return status[1]
    return 0


def group_limits(membership: str, mount: str) -> Iterator[int]:
    """The limits of this process's control group and of all above it, as containers and batch systems set them."""
    groups = {""}
    with suppress(OSError, ValueError), open(membership, encoding="utf-8") as file:
        for _, controllers, group in (line.rstrip("\n").split(":", 2) for line in file):
            while group and (not controllers or "memory" in controllers.split(",")):
                groups.add(group)
                group = group.rpartition("/")[0]
    for group in groups:
        for path in (f"{mount}{group}/memory.max", f"{mount}/memory{group}/memory.limit_in_bytes"):
            with suppress(OSError, ValueError), open(path, encoding="ascii") as file:
                yield int(file.read())


def require_memory(needed: int, work: str, remedy: str = "Ask for fewer terms.") -> None:
    """Refuse work whose estimate, in bytes, is more than there is."""
    if needed > 2**26 and needed > (available := available_memory()):
        raise LimitError(
            f"{work} needs about {size_text(needed)} of memory, and the limit here is {size_text(available)}", remedy
        )


def size_text(size: int) -> str:
    """A number of bytes, for people.

    >>> size_text(2_500_000_000), size_text(10**400)
    ('2.5 GB', '10^400 bytes')
    """
    for power, unit in enumerate(("kB", "MB", "GB", "TB", "PB"), 1):
        if size < 1000 ** (power + 1):
            return f"{size / 1000**power:.1f} {unit}"
    return f"10^{round(size.bit_length() * 0.30103)} bytes"
