"""Solve several matrices at once, so that one that fails does not lose the rest."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait

from msadh.errors import MsadhError
from msadh.methods.pools import POLL_SECONDS, Job, Pool
from msadh.methods.result import Result


def solve_all(
    loaders: Sequence[Callable[[], Job]], pool: Pool, interrupt: threading.Event
) -> Iterator[tuple[int, Result | str]]:
    """Yield each job's index with its result, or with what went wrong, as soon as it ends.

    A matrix is read only when its turn comes, and here, so workers need no shared disk.
    Once `interrupt` is set, no more jobs start.
    """
    waiting = deque(enumerate(loaders))
    running: dict[Future[Result], int] = {}
    while waiting or running:
        if interrupt.is_set():
            pool.stop()
            waiting.clear()
        has_room = waiting and len(running) < pool.capacity
        if has_room:
            index, load = waiting.popleft()
            try:
                running[pool.submit(load())] = index
            except Exception as error:
                yield index, _describe(error)
        for future in wait(running, 0 if has_room else POLL_SECONDS, FIRST_COMPLETED).done:
            failure = CancelledError() if future.cancelled() else future.exception()
            yield running.pop(future), future.result() if failure is None else _describe(failure)


def _describe(error: BaseException) -> str:
    if isinstance(error, MsadhError):
        return str(error)
    if type(error).__name__ in ("BrokenProcessPool", "KilledWorker", "MemoryError"):
        return "its worker died, perhaps for lack of memory: try --memory-limit or --jobs"
    return f"failed with {error!r}"
