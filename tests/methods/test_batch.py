import os
import threading

from msadh.methods.batch import solve_all
from msadh.methods.options import SolveOptions
from msadh.methods.pools import open_pool
from msadh.model.instance import Instance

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


def test_an_interrupt_stops_the_running_job_and_starts_no_other():
    interrupt = threading.Event()

    def endless_job():
        interrupt.set()
        rows = [a << 20 | 1 << i | 1 << j for a in (0, 1) for i in range(20) for j in range(i)]
        return Instance.from_bits(21, rows), SolveOptions(method="cpsat", time_limit=60, threads=1)

    with open_pool(1, None) as pool:
        outcomes = dict(solve_all([endless_job, job], pool, interrupt))
    assert list(outcomes) == [0]
    assert outcomes[0].stopped == "interrupted"
