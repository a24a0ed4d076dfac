import os
import threading
import time
from functools import partial

import pytest

import msadh
from msadh.api import batch
from msadh.api.batch import call_in_worker
from msadh.runtime.deadline import Deadline
from msadh.runtime.pools import open_pool, run_all

TRIANGLE = msadh.Instance.from_strings(["110", "011", "101"])


class Fatal:
    """Ends the worker that unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def loader(instance):
    return lambda: partial(call_in_worker, msadh.solve, instance, {"method": "dp"}, ())


def test_a_dead_worker_loses_only_its_own_job():
    loaders = [loader(TRIANGLE), loader(Fatal()), loader(TRIANGLE)]
    with open_pool(1, None) as pool:
        outcomes = dict(run_all(loaders, pool, threading.Event()))
    assert outcomes[0].cost == outcomes[2].cost == 5
    assert "worker died" in outcomes[1].message


@pytest.mark.parametrize(
    ("function", "keywords"), [(msadh.solve, {"method": "cpsat"}), (msadh.support, {})]
)
def test_a_job_whose_leash_ends_says_that_it_was_interrupted(function, keywords):
    rows = [a << 20 | 1 << i | 1 << j for a in (0, 1) for i in range(20) for j in range(i)]
    endless = msadh.Instance.from_bits(21, rows)
    assert call_in_worker(function, endless, keywords, (), Deadline(0)).stopped == "interrupted"


@pytest.mark.parametrize(("method", "patience"), [("cpsat", 30), ("auto", 0.3)])
def test_a_slow_solver_is_interrupted_unless_it_is_the_engine(monkeypatch, method, patience):
    interrupts = []

    def slow_to_finish(instance, method):
        try:
            for _ in range(int(100 * patience)):
                time.sleep(0.01)
        except KeyboardInterrupt as interrupt:
            interrupts.append(interrupt)
        return msadh.Result(instance, msadh.Status.UNKNOWN, method, None, 0, stopped="time limit")

    monkeypatch.setattr(batch, "_GRACE_SECONDS", 0.05)
    result = call_in_worker(slow_to_finish, TRIANGLE, {"method": method}, (), Deadline(0))
    assert (result.stopped, len(interrupts)) == ("interrupted", method != "auto")
