"""Run many tasks in local processes or on Dask, so that one that fails does not lose the rest."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass

from msadh.errors import MsadhError
from msadh.runtime.tasks import POLL_SECONDS, WORKER_DIED, NotStarted, Pool, T, Task


@dataclass(frozen=True)
class TaskFailure:
    """Why a task gave no result, in words for the user."""

    message: str


def open_pool(num_jobs: int, scheduler: str | None) -> AbstractContextManager[Pool]:
    if scheduler is None:
        from msadh.runtime.local_pool import LocalPool

        return closing(LocalPool(num_jobs))
    from msadh.runtime.dask_pool import DaskPool

    return closing(DaskPool(scheduler))


def run_all(
    loaders: Sequence[Callable[[], Task[T]]], pool: Pool, interrupt: threading.Event
) -> Iterator[tuple[int, T | TaskFailure]]:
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
            failure = future.exception()
            if not isinstance(failure, NotStarted):
                yield index, future.result() if failure is None else _describe(failure)


def _describe(error: BaseException) -> TaskFailure:
    if isinstance(error, BrokenExecutor | MemoryError) or str(error) == WORKER_DIED:
        return TaskFailure(f"{WORKER_DIED}: try --memory-limit or --jobs")
    return TaskFailure(str(error) if isinstance(error, MsadhError) else f"failed with {error!r}")
