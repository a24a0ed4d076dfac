"""What a pool's task is, wherever it runs."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Protocol, TypeVar

from msadh.errors import MsadhError
from msadh.runtime import machine
from msadh.runtime.deadline import Deadline

T = TypeVar("T")
Task = Callable[[Deadline], T]
"""It must pickle. Its deadline is cancelled when the pool is stopped."""

POLL_SECONDS = 0.2
WORKER_DIED = "a worker died, perhaps for lack of memory"


class NotStarted(Exception):
    """The pool was stopped first. An instant's work must not pass for the task's result."""


class Lost(MsadhError):
    """A task has no result, because its worker or its cluster is gone."""


class Pool(Protocol):
    @property
    def num_workers(self) -> int:
        """How many tasks run at once."""

    @property
    def capacity(self) -> int:
        """How many tasks to have in hand at once."""

    def submit(self, task: Task[T]) -> Future[T]: ...

    def stop(self) -> None:
        """Make the running tasks return the best that they have, and start no others."""


def run_task(task: Task[T], should_stop: Callable[[], bool], memory: float) -> T:
    if should_stop():
        raise NotStarted
    leash, is_done = Deadline(), threading.Event()

    def watch() -> None:
        while not (is_done.wait(POLL_SECONDS) or should_stop()):
            pass
        leash.cancel()

    threading.Thread(target=watch, daemon=True).start()
    try:
        with machine.with_memory(memory):
            return task(leash)
    finally:
        is_done.set()


@contextmanager
def interrupting(leash: Deadline, grace_seconds: float) -> Iterator[None]:
    """Raise KeyboardInterrupt in work that is slow to notice its leash. Only a main thread can."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    is_done, is_insisting = threading.Event(), threading.Event()

    def watch() -> None:
        while not leash.expired:
            if is_done.wait(POLL_SECONDS):
                return
        if not is_done.wait(grace_seconds):
            is_insisting.set()
            signal.raise_signal(signal.SIGINT)

    def interrupt_if_insisting(*_: object) -> None:
        if is_insisting.is_set():
            is_insisting.clear()
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, interrupt_if_insisting)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        is_done.set()
        signal.signal(signal.SIGINT, before)
