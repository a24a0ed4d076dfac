import os
import threading
import time

import pytest

from msadh.methods import batch, dispatch
from msadh.methods.batch import solve_all
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.runtime.pools import open_pool

TRIANGLE = Instance.from_strings(["110", "011", "101"])


class Fatal:
    """Ends the worker that unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def job():
    return TRIANGLE, SolveOptions(method="dp")


def test_a_dead_worker_loses_only_its_own_job():
    with open_pool(1, None) as pool:
        outcomes = dict(solve_all([job, lambda: (Fatal(), None), job], pool, threading.Event()))
    assert outcomes[0].cost == outcomes[2].cost == 5
    assert "worker died" in outcomes[1]


def test_a_job_whose_leash_ends_says_that_it_was_interrupted():
    rows = [a << 20 | 1 << i | 1 << j for a in (0, 1) for i in range(20) for j in range(i)]
    endless = Instance.from_bits(21, rows), SolveOptions(method="cpsat", time_limit=60)
    assert batch.solve_job(endless, Deadline(0)).stopped == "interrupted"


@pytest.mark.parametrize(("method", "patience"), [("cpsat", 30), ("auto", 0.3)])
def test_a_slow_solver_is_interrupted_unless_it_is_the_engine(monkeypatch, method, patience):
    interrupts = []

    def slow_to_finish(instance, options, within):
        try:
            for _ in range(int(100 * patience)):
                time.sleep(0.01)
        except KeyboardInterrupt as interrupt:
            interrupts.append(interrupt)
        return Result(instance, Status.UNKNOWN, method, None, 0, stopped="time limit")

    monkeypatch.setattr(batch, "_GRACE_SECONDS", 0.05)
    monkeypatch.setattr(dispatch, "solve_instance", slow_to_finish)
    result = batch.solve_job((TRIANGLE, SolveOptions(method=method)), Deadline(0))
    assert (result.stopped, len(interrupts)) == ("interrupted", method != "auto")
