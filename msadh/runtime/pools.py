"""Run many tasks in local processes or on Dask, so that one that fails does not lose the rest."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass

from msadh.errors import MsadhError
from msadh.runtime import cluster
from msadh.runtime.tasks import POLL_SECONDS, NotStarted, Pool, T, Task


@dataclass(frozen=True)
class Failure:
    """Why a task gave no result, in words for the user."""

    message: str


@contextmanager
def open_pool(num_jobs: int, scheduler: str | None) -> Iterator[Pool]:
    if scheduler is None:
        from msadh.runtime.local_pool import LocalPool

        with closing(LocalPool(num_jobs)) as local:
            yield local
    else:
        with cluster.connect(scheduler) as client:
            from msadh.runtime.dask_pool import DaskPool

            with closing(DaskPool(client)) as remote:
                yield remote


def run_all(
    loaders: Sequence[Callable[[], Task[T]]], pool: Pool, interrupt: threading.Event
) -> Iterator[tuple[int, T | Failure]]:
    """Yield each task's index with its result, or with what went wrong, as soon as it ends.

    A task is loaded only when its turn comes, and here, so workers need no shared disk. Once
    `interrupt` is set no more tasks start, and nothing is yielded for those.
    """
    waiting = deque(enumerate(loaders))
    running: dict[Future[T], int] = {}
    while waiting or running:
        if interrupt.is_set():
            pool.stop()
            waiting.clear()
        has_room = waiting and len(running) < pool.capacity
        if has_room:
            index, load = waiting.popleft()
            try:
                task = load()
                if not interrupt.is_set():
                    running[pool.submit(task)] = index
            except Exception as error:
                yield index, _describe(error)
        for future in wait(running, 0 if has_room else POLL_SECONDS, FIRST_COMPLETED).done:
            index = running.pop(future)
            failure = CancelledError() if future.cancelled() else future.exception()
            if not isinstance(failure, NotStarted):
                yield index, future.result() if failure is None else _describe(failure)


def _describe(error: BaseException) -> Failure:
    if isinstance(error, MsadhError):
        return Failure(str(error))
    if type(error).__name__ in ("BrokenProcessPool", "KilledWorker", "MemoryError"):
        return Failure("its worker died, perhaps for lack of memory: try --memory-limit or --jobs")
    return Failure(f"failed with {error!r}")
