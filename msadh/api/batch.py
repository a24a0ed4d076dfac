"""A call of `solve` or `support` as a task for a pool's worker."""

import threading
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from msadh.api.calls import Caller, called_by
from msadh.api.solve import solve
from msadh.model.instance import Instance
from msadh.runtime import machine
from msadh.runtime.deadline import Deadline
from msadh.runtime.tasks import Pool, interrupting, run_task

_GRACE_SECONDS = 1.0


def call_in_worker(
    function: Callable[..., Any],
    instance: Instance,
    keywords: Mapping[str, Any],
    writes: Collection[str],
    leash: Deadline,
) -> Any:
    # The engine always notices, and must not be disturbed while it puts its tree together.
    is_attentive = keywords.get("method", "auto") == "auto"
    with (
        called_by(Caller(deadline=leash, writes=writes)),
        nullcontext() if is_attentive else interrupting(leash, _GRACE_SECONDS),
    ):
        result = function(instance, **keywords)
    return replace(result, stopped="interrupted") if result.stopped and leash.expired else result


def is_spread_in_parts(function: object, instance: Instance, keywords: Mapping[str, Any]) -> bool:
    """Whether the matrix is so large that its parts go to the cluster, and not the whole call."""
    from msadh.engine.control import Tuning

    is_engine = function is solve and keywords.get("method", "auto") == "auto"
    return is_engine and "scheduler" in keywords and instance.num_taxa > Tuning.graph_rows


class PoolAndHere:
    """A `Pool`. Calls that use the cluster themselves run in this process, one at a time."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self._here, self._stop = pool, ThreadPoolExecutor(1), threading.Event()

    @property
    def num_workers(self) -> int:
        return self._pool.num_workers

    @property
    def capacity(self) -> int:
        return self._pool.capacity

    def submit(self, task: Any) -> Future[Any]:
        """The task is a `partial` of `call_in_worker`."""
        _, _, keywords, _ = task.args
        if "scheduler" not in keywords:
            return self._pool.submit(task)
        return self._here.submit(run_task, task, self._stop.is_set, machine.available_memory())

    def stop(self) -> None:
        self._stop.set()
        self._pool.stop()

    def close(self) -> None:
        self._stop.set()
        self._here.shutdown(wait=False)
