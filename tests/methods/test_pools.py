import multiprocessing
import threading
from concurrent.futures import BrokenExecutor

import pytest

from msadh.methods import dispatch, pools
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance


@pytest.mark.parametrize(("method", "patience"), [("cpsat", 30), ("auto", 0.2)])
def test_a_slow_solver_is_interrupted_unless_it_is_the_engine(monkeypatch, method, patience):
    insisted = threading.Event()

    def slow_to_finish(instance, options, within):
        while not within.expired:
            insisted.wait(0.01)
        insisted.wait(patience)
        return Result(instance, Status.UNKNOWN, method, None, 0, stopped="time limit")

    monkeypatch.setattr(pools, "_GRACE_SECONDS", 0)
    monkeypatch.setattr(dispatch, "solve_instance", slow_to_finish)
    job = Instance.from_strings(["1"]), SolveOptions(method=method)
    assert pools._solve_until(job, lambda: True, insisted.set).stopped == "interrupted"
    assert insisted.is_set() == (method != "auto")


def test_a_worker_that_dies_between_jobs_costs_one_job_at_most():
    job = Instance.from_strings(["11", "10"]), SolveOptions(method="dp")
    others = set(multiprocessing.active_children())
    with pools.open_pool(1, None) as pool:
        assert pool.submit(job).result().cost == 2
        [worker] = set(multiprocessing.active_children()) - others
        worker.kill()
        worker.join()
        error = pool.submit(job).exception()
        assert error is None or isinstance(error, BrokenExecutor)
        assert pool.submit(job).result().cost == 2
