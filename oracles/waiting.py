"""Run a native solver in a thread, so that this one stays free for the clock and for Ctrl-C."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

from .clock import Clock

T = TypeVar("T")

_POLL_SECONDS = 0.05


def run_stoppable(work: Callable[[], T], stop: Callable[[], object], clock: Clock) -> T:
    """What `work` returns. It is told to stop when time runs out, and before Ctrl-C is raised."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    # Not an executor, which refuses work once the main thread has ended.
    threading.Thread(target=run).start()
    try:
        while clock.remaining and not future.done():
            wait([future], min(_POLL_SECONDS, clock.remaining))
    finally:
        # A solver that has not quite started misses the first request. A second Ctrl-C must wait
        # too: freeing a solver that is still running crashes the process.
        while not future.done():
            with suppress(KeyboardInterrupt):
                stop()
                wait([future], _POLL_SECONDS)
    return future.result()
