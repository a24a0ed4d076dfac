import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import partial

import pytest

from msadh.runtime import cluster, machine
from msadh.runtime.pools import TaskFailure, open_pool, run_all
from msadh.runtime.signals import STOP_SIGNALS


def task(body):
    """A task that any process can unpickle, though it cannot import this file."""
    scope = "{'leash': leash, 'time': __import__('time'), 'Path': __import__('pathlib').Path}"
    return Snippet(f"lambda leash: eval({body!r}, {scope})")


class Snippet:
    def __init__(self, source):
        self.source = source

    def __reduce__(self):
        return eval, (self.source,)

    def __call__(self, leash):
        return eval(self.source)(leash)


def waiting_task(marker):
    wait = "[time.sleep(0.01) for _ in iter(lambda: leash.expired, True)]"
    return task(f"(Path({str(marker)!r}).touch(), {wait}, 'best so far')[-1]")


MEMORY = task("__import__('msadh.runtime.machine').runtime.machine.default_memory_limit()")


@contextmanager
def dask_cluster(**settings):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 1, "processes": False, **settings}
    with distributed.LocalCluster(
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=50,
        **settings,
    ) as local:
        yield local


@pytest.fixture(params=["local", "dask"])
def pool(request):
    if request.param == "local":
        with open_pool(1, None) as local:
            yield local
    else:
        with dask_cluster() as local, open_pool(1, local.scheduler_address) as remote:
            yield remote


def once(marker, action):
    def wait():
        while not marker.exists():
            time.sleep(0.01)
        action()

    threading.Thread(target=wait, daemon=True).start()


def test_an_interrupt_ends_the_running_task_and_starts_no_other(pool, tmp_path):
    interrupt, marker = threading.Event(), tmp_path / "started"
    once(marker, interrupt.set)
    outcomes = dict(run_all([partial(waiting_task, marker)] * 5, pool, interrupt))
    assert list(outcomes.values()) == ["best so far"]


def test_a_failing_task_costs_only_itself(pool):
    loaders = [partial(task, body) for body in ("1", "1 / 0", "3")]
    outcomes = dict(run_all(loaders, pool, threading.Event()))
    assert outcomes == {
        0: 1,
        1: TaskFailure("failed with ZeroDivisionError('division by zero')"),
        2: 3,
    }


def test_a_worker_that_dies_between_tasks_costs_one_task_at_most():
    others = set(multiprocessing.active_children())
    with open_pool(1, None) as pool:
        assert pool.submit(task("__import__('os').getpid()")).result() != os.getpid()
        [worker] = set(multiprocessing.active_children()) - others
        worker.kill()
        worker.join()
        error = pool.submit(task("2")).exception()
        assert error is None or isinstance(error, BrokenExecutor)
        assert pool.submit(task("2")).result() == 2


def test_a_worker_leaves_signals_to_its_parent_from_its_first_moment():
    others = set(multiprocessing.active_children())
    with open_pool(1, None) as pool:
        future = pool.submit(task("2"))
        [worker] = set(multiprocessing.active_children()) - others
        while not future.done():
            for number in STOP_SIGNALS:
                os.kill(worker.pid, number)
            time.sleep(0.01)
        assert future.result() == 2


def test_a_frozen_worker_does_not_outlast_its_pool(tmp_path):
    others = set(multiprocessing.active_children())
    with open_pool(1, None) as pool:
        pool.submit(waiting_task(tmp_path / "started"))
        [worker] = set(multiprocessing.active_children()) - others
        while not (tmp_path / "started").exists():
            time.sleep(0.01)
        os.kill(worker.pid, signal.SIGSTOP)
    assert worker.exitcode == -signal.SIGKILL


def test_local_tasks_share_the_memory():
    with open_pool(4, None) as pool:
        assert pool.submit(MEMORY).result() == pytest.approx(machine.default_memory_limit() / 4)


def test_a_dask_task_budgets_its_share_of_its_worker():
    with (
        dask_cluster(threads_per_worker=2, memory_limit=3e9) as local,
        open_pool(1, local.scheduler_address) as pool,
    ):
        assert pool.submit(MEMORY).result() == min(0.75, machine.default_memory_limit() / 2)


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_a_cluster_without_workers_is_given_up(monkeypatch, is_interrupted):
    interrupt = threading.Event()
    with dask_cluster() as local, open_pool(1, local.scheduler_address) as pool:
        monkeypatch.setattr(cluster, "PATIENCE", 1000 if is_interrupted else 2)
        local.scale(0)
        while local.scheduler.workers:
            time.sleep(0.01)
        if is_interrupted:
            threading.Timer(0.2, interrupt.set).start()
        outcomes = dict(run_all([partial(task, "1")] * 2, pool, interrupt))
    lost = TaskFailure("the Dask cluster has lost all its workers")
    assert outcomes == ({} if is_interrupted else {0: lost, 1: lost})
