"""Solve the parts on a Dask cluster."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from msadh.engine.control import Control, Tuning
from msadh.engine.parts.part import PartJob, SolvedPart, solve_part
from msadh.errors import MsadhError
from msadh.runtime.deadline import Deadline
from msadh.runtime.machine import default_memory_limit
from msadh.runtime.pools import TaskFailure, open_pool, run_all
from msadh.runtime.tasks import Pool, T, Task


def solve_on_cluster(
    job_of: Callable[[int, int], PartJob], count: int, tuning: Tuning, control: Control
) -> list[SolvedPart]:
    """`job_of` is given a part's number, and how many workers there are."""
    solved = {}
    with open_pool(1, control.scheduler) as pool:

        def load(number: int) -> Task[SolvedPart]:
            return partial(_solve, job_of(number, pool.num_workers), tuning, control.seed)

        loaders = [partial(load, number) for number in range(count)]
        for number, outcome in run_all(loaders, _Unqueued(pool), _StopSignal(control)):
            control.check()
            if isinstance(outcome, TaskFailure):
                raise MsadhError(f"a part of the matrix: {outcome.message}")
            solved[number] = outcome
    control.check()
    return [solved[number] for number in range(count)]


def _solve(job: PartJob, tuning: Tuning, seed: int, leash: Deadline) -> SolvedPart:
    return solve_part(job, Control(tuning, 1, 1e9 * default_memory_limit(), seed, True), leash)


class _Unqueued:
    """A part's share of the time is worked out as it is sent, so none may wait in a queue."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    @property
    def num_workers(self) -> int:
        return max(1, self._pool.num_workers)

    capacity = num_workers

    def submit(self, task: Task[T]) -> Future[T]:
        return self._pool.submit(task)

    def stop(self) -> None:
        self._pool.stop()


class _StopSignal(threading.Event):
    def __init__(self, control: Control) -> None:
        super().__init__()
        self._control = control

    def is_set(self) -> bool:
        return bool(self._control.stop[0])
