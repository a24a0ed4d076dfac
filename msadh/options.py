"""The settings of one solve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from msadh.topology import Topology

DEFAULT_TIME_LIMIT = 300.0


class Progress(NamedTuple):
    """A running solve's state. `cost` is None until there is a tree."""

    phase: str
    cost: float | None
    lower_bound: float
    seconds: float


@dataclass(frozen=True)
class SolveOptions:
    method: str = "auto"
    q: int | None = None
    p: int | None = None
    time_limit: float | None = DEFAULT_TIME_LIMIT
    threads: int | None = None
    seed: int = 0
    start: Topology | None = None
    memory_limit: float | None = None
    """In gigabytes. None is half of the machine's memory."""
    certify: bool = False
    """Keep what a certificate needs."""
    progress: Callable[[Progress], None] | None = None
    """May be called from any thread."""
