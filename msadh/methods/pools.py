"""Where the jobs of a batch run: local processes, or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

from msadh.methods.options import SolveOptions
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.runtime import cluster
from msadh.runtime.deadline import Deadline

if TYPE_CHECKING:
    from distributed import Client

Job = tuple[Instance, SolveOptions]
POLL_SECONDS = 0.2
_GRACE_SECONDS = 1.0
_DASK_BACKLOG = 64


class Pool(Protocol):
    capacity: int
    """How many jobs to have in hand at once."""

    def submit(self, job: Job) -> Future[Result]: ...

    def stop(self) -> None:
        """Make the running jobs return the best that they have."""


@contextmanager
def open_pool(num_jobs: int, scheduler: str | None) -> Iterator[Pool]:
    if scheduler is None:
        with closing(_LocalPool(num_jobs)) as local:
            yield local
    else:
        with cluster.connect(scheduler) as client:
            yield _DaskPool(client)


def _solve_until(
    job: Job, should_stop: Callable[[], bool], insist: Callable[[], None] | None = None
) -> Result:
    """Cancel the job's deadline when told to. `insist` is for a solver that does not notice."""
    from msadh.methods.dispatch import solve_instance

    instance, options = job
    leash = Deadline()
    is_done = threading.Event()

    def watch() -> None:
        while not should_stop():
            if is_done.wait(POLL_SECONDS):
                return
        leash.cancel()
        # The engine always notices, and must not be disturbed while it puts its tree together.
        if insist and options.method != "auto" and not is_done.wait(_GRACE_SECONDS):
            insist()

    threading.Thread(target=watch, daemon=True).start()
    try:
        result = solve_instance(instance, options, within=leash)
    finally:
        is_done.set()
    return replace(result, stopped="interrupted") if result.stopped and leash.expired else result


class _LocalPool:
    """One executor for each process, because a shared one fails every job when a process dies."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._context = multiprocessing.get_context("spawn")
        # Not an Event: setting one hangs if a waiter has been killed.
        self._stop_flag = self._context.RawValue("b", _RUN)
        self._lanes: dict[ProcessPoolExecutor, Future[Result]] = {}

    def submit(self, job: Job) -> Future[Result]:
        while True:
            lane = next((lane for lane, last in self._lanes.items() if last.done()), None)
            lane = lane or ProcessPoolExecutor(1, self._context, _start_worker, (self._stop_flag,))
            try:
                self._lanes[lane] = lane.submit(_solve_locally, job)
                return self._lanes[lane]
            except BrokenExecutor:
                # Its process died, in its last job or since.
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


def _solve_locally(job: Job) -> Result:
    is_insisting = threading.Event()

    def interrupt_if_insisting(*_: object) -> None:
        if is_insisting.is_set():
            is_insisting.clear()
            raise KeyboardInterrupt

    def insist() -> None:
        is_insisting.set()
        signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, interrupt_if_insisting)
    try:
        return _solve_until(job, lambda: _worker_stop_flag.value != _RUN, insist)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


class _DaskPool:
    def __init__(self, client: "Client") -> None:
        from distributed import Event

        self._executor = client.get_executor(pure=False)
        self._stop = Event(client=client)
        # A backlog keeps workers that join later busy.
        self.capacity = sum(client.nthreads().values()) + _DASK_BACKLOG

    def submit(self, job: Job) -> Future[Result]:
        # Inside a partial, the job is pickled whole instead of being searched for Dask keys.
        return self._executor.submit(partial(_solve_on_dask, job, self._stop.name))

    def stop(self) -> None:
        self._stop.set()


def _solve_on_dask(job: Job, stop_name: str) -> Result:
    from distributed import Event, get_client

    return _solve_until(job, Event(stop_name, client=get_client()).is_set)
