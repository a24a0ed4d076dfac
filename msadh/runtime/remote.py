"""What a `DaskPool` runs on its workers. A task's key begins with its pool's name."""

import math
import pickle
from typing import Any

from msadh.runtime import machine
from msadh.runtime.tasks import run_task

_NOT_BEGUN = ("waiting", "ready", "constrained")
_stopped_pools: set[str] = set()


def run(pickled_task: bytes, pool: str) -> Any:
    """Unpickling loads the kernels, so it is done here. Dask would answer nobody meanwhile."""
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]

    def should_stop() -> bool:
        # Dask cannot end a running task. It marks one that nobody wants, as when its client died.
        return pool in _stopped_pools or state.state == "cancelled"

    memory = min(worker.memory_manager.memory_limit or math.inf, machine.available_memory())
    return run_task(pickle.loads(pickled_task), should_stop, memory / worker.state.nthreads)


def check_in(pool: str, is_stopping: bool, dask_worker: Any) -> set[str] | None:
    """On the order to stop, say which tasks have begun. Any that begins later will end at once."""
    if not is_stopping:
        return None
    _stopped_pools.add(pool)
    states = {str(key): task.state for key, task in dask_worker.state.tasks.items()}
    return {
        key for key, state in states.items() if key.startswith(pool) and state not in _NOT_BEGUN
    }
