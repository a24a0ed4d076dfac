"""What this machine has to offer, within a container's limits where there are any."""

import math
import os
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")


def _quota(*files: str) -> list[int]:
    """The numbers in a control group's files; none if they are absent or set no limit."""
    try:
        numbers = [int(word) for file in files for word in (_CGROUP / file).read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if min(numbers, default=0) > 0 else []


def num_cores() -> int:
    """The cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    match _quota("cpu.max") or _quota("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"):
        case [time, period]:
            return min(cores or 1, math.ceil(time / period))
    return cores or 1


def default_memory_limit() -> float:
    """Half of the memory, in gigabytes; 4 where the system does not say."""
    try:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 4.0
    return min([memory, *_quota("memory.max"), *_quota("memory/memory.limit_in_bytes")]) / 2e9
