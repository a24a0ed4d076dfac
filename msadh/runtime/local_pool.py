"""A pool of processes on this machine, which share its memory."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any

from msadh.runtime import machine
from msadh.runtime.tasks import POLL_SECONDS, T, Task, run_task


class LocalPool:
    """One executor for each process, because a shared one fails every task when a process dies."""

    def __init__(self, capacity: int) -> None:
        self.num_workers = self.capacity = capacity
        self._memory = machine.available_memory() / capacity
        self._context = multiprocessing.get_context("spawn")
        # Not an Event: setting one hangs if a waiter has been killed.
        self._stop_flag = self._context.RawValue("b", _RUN)
        self._lanes: dict[ProcessPoolExecutor, Future[Any]] = {}

    def submit(self, task: Task[T]) -> Future[T]:
        while True:
            lane = next((lane for lane, last in self._lanes.items() if last.done()), None)
            lane = lane or ProcessPoolExecutor(1, self._context, _start_worker, (self._stop_flag,))
            try:
                self._lanes[lane] = lane.submit(_run, task, self._memory)
                return self._lanes[lane]
            except BrokenExecutor:
                # Its process died, in its last task or since.
                del self._lanes[lane]
                lane.shutdown()

    def stop(self) -> None:
        self._stop_flag.value = _STOP

    def close(self) -> None:
        if not all(last.done() for last in self._lanes.values()):
            self._stop_flag.value = _QUIT
        for lane in self._lanes:
            lane.shutdown()


_RUN, _STOP, _QUIT = range(3)
_worker_stop_flag: Any = None


def _start_worker(stop_flag: Any) -> None:
    global _worker_stop_flag
    _worker_stop_flag = stop_flag
    # Ctrl-C and standard output belong to the parent.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)
    threading.Thread(target=_quit_when_unwanted, daemon=True).start()


def _quit_when_unwanted() -> None:
    parent = multiprocessing.parent_process()
    while parent is not None and parent.is_alive() and _worker_stop_flag.value != _QUIT:
        parent.join(POLL_SECONDS)
    os._exit(1)


def _run(task: Task[T], memory: float) -> T:
    return run_task(task, lambda: _worker_stop_flag.value != _RUN, memory)
