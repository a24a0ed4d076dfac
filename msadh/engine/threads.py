"""Threads that run tasks all at once, and the choice of how many a busy machine rewards."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, TypeVar

Value = TypeVar("Value")

# The slower choice is tried again when the faster has had this many times the time that it lost.
_SECONDS_PER_SECOND_LOST = 30
_FEWEST_CALLS_BETWEEN_TRIALS = 8
_MEMORY_OF_PACE = 0.7


class Crew:
    """Unlike an executor, it starts every task at once, even after the main thread has ended."""

    def __init__(self) -> None:
        self._inboxes: list[SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]] = []

    def run(self, tasks: Sequence[Callable[[], Value]]) -> list[Value]:
        while len(self._inboxes) < len(tasks) - 1:
            inbox: SimpleQueue[Any] = SimpleQueue()
            threading.Thread(target=_serve, args=[inbox], name="msadh", daemon=True).start()
            self._inboxes.append(inbox)
        others: list[Future[Value]] = [Future() for _ in tasks[1:]]
        for inbox, task, future in zip(self._inboxes, tasks[1:], others, strict=False):
            inbox.put((task, future))
        try:
            first = tasks[0]()
        finally:
            for future in others:
                future.exception()
        return [first, *(future.result() for future in others)]

    def close(self) -> None:
        while self._inboxes:
            self._inboxes.pop().put(None)


def _serve(inbox: SimpleQueue[Any]) -> None:
    while job := inbox.get():
        task, future = job
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)
        del job, task, future


class Pace:
    """Chooses between one thread and several, for work in which they must wait for each other.

    When other processes take the cores, such threads are slower than one alone. So both ways are
    timed, and the slower is tried again now and then.
    """

    def __init__(self, clock: Callable[[], float] = time.perf_counter) -> None:
        self._clock = clock
        self._prefers_one = False
        self._seconds_per_work = 0.0
        self._calls_to_trial, self._seconds_to_trial = _FEWEST_CALLS_BETWEEN_TRIALS // 2, 0.0

    def run(self, step: Callable[[int], Value], threads: int, work: float) -> Value:
        """Call `step` with `threads`, or with 1. `work` is its size, in any one positive unit."""
        if threads == 1:
            return step(1)
        is_trial = self._calls_to_trial <= 0 and self._seconds_to_trial <= 0
        start = self._clock()
        value = step(1 if self._prefers_one != is_trial else threads)
        seconds, expected = self._clock() - start, self._seconds_per_work * work
        if is_trial:
            self._calls_to_trial = _FEWEST_CALLS_BETWEEN_TRIALS
            self._seconds_to_trial = _SECONDS_PER_SECOND_LOST * (seconds - expected)
            if seconds < expected:
                self._prefers_one, self._seconds_per_work = not self._prefers_one, seconds / work
        else:
            memory = _MEMORY_OF_PACE if expected else 0.0
            self._seconds_per_work = (memory * expected + (1 - memory) * seconds) / work
            self._calls_to_trial -= 1
            self._seconds_to_trial -= seconds
        return value
