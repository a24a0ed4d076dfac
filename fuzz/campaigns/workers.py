"""Where the work runs: in processes on this machine, or on a Dask cluster."""

import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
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

    start: Callable[[Callable[..., Any]], Future[Any]]
    count: Callable[[], int]
    campaign: str
    forked: bool = False
    loss: Callable[[], str | None] = lambda: None
    """Why there are no workers, once there is no more hope of any."""

    def submit(self, function: Callable[..., T], *args: Any) -> Future[T]:
        return self.start(partial(_fuzz_task, self.campaign, self.forked, function, args))


@contextmanager
def local_workers(count: int | None = None, *, forked: bool = False) -> Iterator[Workers]:
    """One for each core, by default."""
    size = count or num_cores()
    campaign = secrets.token_hex(8)
    with ThreadPoolExecutor(size) as executor:
        try:
            yield Workers(executor.submit, lambda: size, campaign, forked)
        finally:
            _end(campaign)


@contextmanager
def cluster_workers(address: str, most: int | None = None) -> Iterator[Workers]:
    """A lost or frozen worker's task runs again elsewhere, and a batch is the same anywhere."""
    from msadh.runtime.dask_pool import DaskPool

    campaign = secrets.token_hex(8)
    with closing(DaskPool(address, farewell=partial(_end, campaign))) as pool:

        def count() -> int:
            return 0 if pool.loss else min(pool.num_workers, most or pool.num_workers)

        yield Workers(pool.submit, count, campaign, loss=lambda: pool.loss)


def _fuzz_task(
    campaign: str, forked: bool, function: Callable[..., T], args: tuple, _leash: object = None
) -> T:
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
