"""Where the work runs: in processes on this machine, or on a Dask cluster."""

import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from msadh.runtime.machine import num_cores

from ..sandbox import Crash, Sandbox

T = TypeVar("T")

# For each campaign, the process of each thread that has worked for it. None once it is over.
_processes: dict[str, dict[int, Sandbox] | None] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Workers:
    """Every task runs in a process of the campaign's own, which is ended along with it."""

    executor: Executor
    count: Callable[[], int]
    campaign: str
    forked: bool = False

    def submit(self, function: Callable[..., T], *args: Any) -> Future[T]:
        return self.executor.submit(_fuzz_task, self.campaign, self.forked, function, *args)


@contextmanager
def local_workers(count: int | None = None, *, forked: bool = False) -> Iterator[Workers]:
    """One for each core, by default."""
    size = count or num_cores()
    campaign = secrets.token_hex(8)
    with ThreadPoolExecutor(size) as executor:
        try:
            yield Workers(executor, lambda: size, campaign, forked)
        finally:
            _end(campaign)


@contextmanager
def cluster_workers(address: str, most: int | None = None) -> Iterator[Workers]:
    """Dask runs a lost worker's task again elsewhere, and a batch is the same anywhere."""
    from msadh.runtime.cluster import PATIENCE, connect

    campaign = secrets.token_hex(8)
    with connect(address) as client:
        # The report matters more than whatever a vanished scheduler makes these calls raise.
        def count() -> int:
            threads = 0
            with suppress(Exception):
                if client.status == "running":
                    threads = sum(client.nthreads(callback_timeout=PATIENCE).values())
            return min(threads, most or threads)

        try:
            yield Workers(client.get_executor(pure=False), count, campaign)
        finally:
            with suppress(Exception):
                client.run(_end, campaign, on_error="ignore", callback_timeout=PATIENCE)


def _fuzz_task(campaign: str, forked: bool, function: Callable[..., T], *args: Any) -> T:
    with _lock:
        processes = _processes.setdefault(campaign, {})
        if processes is None:
            raise Crash("the campaign is over")
        process = processes.setdefault(threading.get_ident(), Sandbox(forked=forked))
    return process.call(function, *args)


def _end(campaign: str) -> None:
    with _lock:
        processes, _processes[campaign] = _processes.get(campaign), None
    for process in (processes or {}).values():
        process.close()
