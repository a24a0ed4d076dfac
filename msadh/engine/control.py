"""What every part of a run shares: threads, limits, and the signal to stop."""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from msadh.engine.threads import Crew, Pace
from msadh.runtime.deadline import OutOfTime

Value = TypeVar("Value")
Work = Generator[float, None, Value]
"""A task that pauses to say how many seconds its last stretch should have taken.

The figure is counted from operations, not read from a clock, so that runs repeat exactly.
"""


@dataclass(frozen=True)
class Tuning:
    """Which route takes which block. The fuzzer varies these to force each route in turn."""

    reduce: bool = True
    split: bool = True
    quick_recurrence_rows: int = 18
    """Up to here the recurrence runs alone."""
    recurrence_rows: int = 24
    """Up to here it races the other routes."""
    graph: bool = True
    whole_graph_work: int = 15_000_000
    """A graph that takes more work than this to build whole is grown instead."""
    bound_rounds: int = 60
    """The most rounds of cost splitting before a branch."""
    graph_rows: int = 40_000
    """A larger block is first bounded in parts..."""
    part_rows: int = 6000
    """...of at most this many rows."""
    whole_after_parts: bool = True
    odd_cuts: bool = True
    flow_mip: bool = True
    annealing: bool = True
    priced_rows: int = 400
    """Up to here, row prices race the graph."""


class Control:
    def __init__(
        self, tuning: Tuning, threads: int, memory: float, seed: int, certify: bool
    ) -> None:
        self.tuning = tuning
        self.threads = threads
        self.memory = memory
        """Bytes that a route may take."""
        self.graph_share = 1.0
        """The part of that which one block's graph, or its row prices, may take."""
        self.seed = seed % 2**64
        self.certify = certify
        self.phase = "reducing"
        self.hit_memory_limit = False
        self.spare_seconds: Callable[[], float] = lambda: math.inf
        """What the time limit leaves for reducing and searching, by the clock."""
        self.scheduler: str | None = None
        """The Dask cluster that takes the parts of a large block."""
        self.stop = np.zeros(1, np.int64)
        """Kernels poll this, as they cannot see an exception."""
        self.pace = Pace()
        self._crew = Crew()

    def check(self) -> None:
        if self.stop[0]:
            raise OutOfTime

    def has_room_for(self, size: float) -> bool:
        self.hit_memory_limit |= size > self.memory
        return size <= self.memory

    def in_parallel(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """Run at most `threads` tasks, all at once."""
        return self._crew.run(tasks)

    def share_out(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        """Run any number of tasks. Each thread takes the next as soon as it is free."""
        waiting, done = iter(list(enumerate(tasks))), {}

        def work() -> None:
            for number, task in waiting:
                self.check()
                done[number] = task()

        self.in_parallel([work] * self.threads)
        return [done[number] for number in range(len(tasks))]

    def close(self) -> None:
        self._crew.close()
