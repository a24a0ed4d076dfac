"""What this process may use, within the limits of its container, job or Dask worker."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PurePosixPath

_CGROUP = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_memory_share: ContextVar[float] = ContextVar("memory_share", default=math.inf)


def _groups(controller: str) -> Iterator[Path]:
    """This process's control groups and their ancestors, in both versions. Any may set a limit."""
    yield from (_CGROUP, _CGROUP / controller)
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                # A container mounts its own group as the root, under whatever name the host uses.
                names = PurePosixPath(group).parts[1:]
                for first in range(len(names)):
                    for last in range(first, len(names)):
                        yield _CGROUP.joinpath(controllers, *names[first : last + 1])


def _quota(group: Path, *files: str) -> list[int]:
    """The numbers in a control group's files; none if they are absent or set no limit."""
    try:
        numbers = [int(word) for file in files for word in (group / file).read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if min(numbers, default=0) > 0 else []


def num_cores() -> int:
    """The cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    for group in _groups("cpu"):
        match _quota(group, "cpu.max") or _quota(group, "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [time, period]:
                limits.append(math.ceil(time / period))
    return min(limits)


def available_memory() -> float:
    """In bytes; 8 GB where the system does not say."""
    try:
        limits = [float(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))]
    except (AttributeError, ValueError, OSError):
        limits = [8e9]
    for group in _groups("memory"):
        for file in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            limits += _quota(group, file)
    return min(*limits, _memory_share.get())


def default_memory_limit() -> float:
    """Half of the available memory, in gigabytes."""
    return available_memory() / 2e9


@contextmanager
def with_memory(share: float) -> Iterator[None]:
    """Within this, and in this thread, only so many bytes are available."""
    token = _memory_share.set(share)
    try:
        yield
    finally:
        _memory_share.reset(token)
