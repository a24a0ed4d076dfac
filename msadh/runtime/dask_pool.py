"""A pool on a Dask cluster, which keeps the promises of a local one."""

import math
import threading
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

from distributed import Client, Event, Queue, get_client, get_worker

from msadh.errors import MsadhError
from msadh.runtime import cluster, machine
from msadh.runtime.deadline import Deadline
from msadh.runtime.tasks import NotStarted, T, Task, run_task

_BACKLOG = 64
_TICK_SECONDS = 0.05
_CENSUS_SECONDS = 1.0


class DaskPool:
    """A thread does the waiting on the scheduler, so that Ctrl-C is always heard."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._stop, self._starts = Event(client=client), Queue(client=client)
        self.num_workers = sum(client.nthreads().values())
        # A backlog keeps workers that join later busy.
        self.capacity = self.num_workers + _BACKLOG
        self._numbers = count()
        self._pending: dict[int, tuple[Any, Future[Any]]] = {}
        self._lock = threading.Lock()
        self._fault: Exception | None = None
        self._is_stopped, self._is_closed = threading.Event(), threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def submit(self, task: Task[T]) -> Future[T]:
        future: Future[T] = Future()
        number = next(self._numbers)
        # Inside a partial, the task is pickled whole instead of being searched for Dask keys.
        call = partial(_run, task, number, self._stop.name, self._starts.name)
        with self._lock:
            if fault := NotStarted() if self._is_stopped.is_set() else self._fault:
                future.set_exception(fault)
            else:
                self._pending[number] = self._client.submit(call, pure=False), future
        return future

    def stop(self) -> None:
        self._is_stopped.set()

    def close(self) -> None:
        """Dask cannot cancel a running task, so tell any that are left to end."""
        self._is_closed.set()
        self._watcher.join(_CENSUS_SECONDS)

    def _watch(self) -> None:
        fault: Exception = MsadhError("the Dask cluster has lost all its workers")
        try:
            self._follow()
            self._stop.set()
        except Exception as error:
            fault = MsadhError(f"the Dask scheduler does not answer: {error!r}")
        with self._lock:
            self._fault = fault
        for number in list(self._pending):
            self._end(number, NotStarted() if self._is_stopped.is_set() else fault)

    def _follow(self) -> None:
        """Until the pool is closed, or has had no workers for too long."""
        census, patience, has_stopped = Deadline(_CENSUS_SECONDS), Deadline(), False
        while not self._is_closed.wait(_TICK_SECONDS):
            if self._is_stopped.is_set() and not has_stopped:
                has_stopped = True
                self._drop_unstarted()
            self._collect()
            if census.expired:
                census = Deadline(_CENSUS_SECONDS)
                if self._client.nthreads(callback_timeout=cluster.PATIENCE):
                    patience = Deadline()
                elif has_stopped or patience.elapsed > cluster.PATIENCE:
                    return

    def _drop_unstarted(self) -> None:
        """A task signs in before it looks at the signal, so none that works is missed here."""
        self._stop.set()
        started = set(self._starts.get(batch=True))
        with self._lock:
            unstarted = self._pending.keys() - started
        for number in unstarted:
            self._end(number, NotStarted())

    def _collect(self) -> None:
        for number, (remote, future) in list(self._pending.items()):
            if remote.status in ("pending", "lost"):
                continue
            try:
                value = remote.result(timeout=_CENSUS_SECONDS)
            except BaseException as error:
                # A result that went down with its worker is computed again.
                if not isinstance(error, TimeoutError) or remote.status == "error":
                    self._end(number, error)
            else:
                del self._pending[number]
                future.set_result(value)

    def _end(self, number: int, error: BaseException) -> None:
        remote, future = self._pending.pop(number)
        future.set_exception(error)
        with suppress(Exception):
            remote.release()


def _run(task: Task[T], number: int, stop_name: str, starts_name: str) -> T:
    client, worker = get_client(), get_worker()
    Queue(starts_name, client=client).put(number)
    memory = min(worker.memory_manager.memory_limit or math.inf, machine.available_memory())
    return run_task(task, Event(stop_name, client=client).is_set, memory / worker.state.nthreads)
