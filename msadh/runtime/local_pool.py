"""A pool of processes on this machine, which share its memory."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import suppress
from typing import Any

from msadh.runtime import machine, signals
from msadh.runtime.tasks import POLL_SECONDS, T, Task, run_task

_CONTEXT = multiprocessing.get_context("spawn")
_RUN, _STOP, _QUIT = range(3)
_QUIT_SECONDS = 1.0
_worker_stop_flag: Any = None


class LocalPool:
    def __init__(self, capacity: int) -> None:
        self.num_workers = self.capacity = capacity
        self._memory = machine.available_memory() / capacity
        # Not an Event: setting one hangs if a waiter has been killed.
        self._stop_flag = _CONTEXT.RawValue("b", _RUN)
        self._lanes: dict[_Lane, Future[Any]] = {}

    def submit(self, task: Task[T]) -> Future[T]:
        while True:
            lane = next((lane for lane, last in self._lanes.items() if last.done()), None)
            lane = lane or _Lane(self._stop_flag)
            try:
                with signals.held_back():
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
            wait(self._lanes.values(), _QUIT_SECONDS)
        for lane, last in self._lanes.items():
            if not last.done():
                lane.kill()
            lane.shutdown()


class _Lane(ProcessPoolExecutor):
    """One executor for each process, because a shared one fails every task when a process dies."""

    def __init__(self, stop_flag: Any) -> None:
        self._pid = _CONTEXT.RawValue("q", 0)
        # This starts the process that tracks semaphores, which complains if a hang-up ends it.
        with signals.held_back():
            super().__init__(1, _CONTEXT, _start_worker, (stop_flag, self._pid))

    def kill(self) -> None:
        """For a process that is frozen, and so cannot quit."""
        if self._pid.value:
            with suppress(OSError):
                os.kill(self._pid.value, getattr(signal, "SIGKILL", signal.SIGTERM))


def _start_worker(stop_flag: Any, pid: Any) -> None:
    global _worker_stop_flag
    _worker_stop_flag, pid.value = stop_flag, os.getpid()
    # Requests to stop, and standard output, belong to the parent.
    signals.ignore()
    os.dup2(2, 1)
    threading.Thread(target=_quit_when_unwanted, daemon=True).start()


def _quit_when_unwanted() -> None:
    parent = multiprocessing.parent_process()
    while parent is not None and parent.is_alive() and _worker_stop_flag.value != _QUIT:
        parent.join(POLL_SECONDS)
    os._exit(1)


def _run(task: Task[T], memory: float) -> T:
    return run_task(task, lambda: _worker_stop_flag.value != _RUN, memory)
