"""msadh inside other people's programs. CI runs these against the built wheel too."""

import json
import subprocess
import sys

import numpy as np
import pytest

import msadh
from msadh.generators import generate

TRIANGLE = ["110", "011", "101"]
AFTER_THE_MAIN_THREAD = """
import pathlib, sys, threading
import msadh
sys.path.append(pathlib.Path("not a string"))

def work():
    threading.main_thread().join()
    from msadh.generators import generate
    large = generate("lineage", taxa=120, sites=8).instance
    print(msadh.solve(large, threads=2).status)
    print(*(msadh.solve(["110", "011", "101"], method=m).cost for m in ("cpsat", "sat", "dp")))
    print(msadh.verify(["110", "011", "101"], time_limit=None).passed)
    print(msadh.support(["110", "011", "101"], by="bootstrap") is not None)

threading.Thread(target=work).start()
"""


@pytest.mark.skipif(
    (3, 12) <= sys.version_info < (3, 12, 3), reason="this Python starts no thread by then"
)
def test_a_thread_can_solve_after_the_main_thread_has_ended(tmp_path):
    command = [sys.executable, "-c", AFTER_THE_MAIN_THREAD]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed.split() == ["optimal", "5", "5", "5", "True", "True"]


@pytest.mark.parametrize(("whole", "real"), [(np.int64, np.float64), (np.uint8, np.float32)])
def test_numpy_scalars_stand_for_every_number(whole, real, tmp_path):
    limits = {"seed": whole(1), "time_limit": real(200), "memory_limit": real(2)}
    limits |= {"threads": whole(2)}
    instance, proof = generate("lineage", taxa=60, sites=8).instance, tmp_path / "c.json"
    results = [
        msadh.solve(instance, certificate=proof, **limits),
        msadh.solve(TRIANGLE, method="random-fpt", q=whole(2), trials=whole(99), **limits),
        msadh.solve(TRIANGLE, method="random-fpt", confidence=real(0.999), **limits),
        msadh.solve(TRIANGLE, p=whole(200), **limits),
        msadh.support(TRIANGLE, min_support=real(0.5), **limits),
        msadh.verify(TRIANGLE, seed=whole(1), time_limit=real(200)),
    ]
    reports = json.loads(json.dumps([result.to_dict() for result in results]))
    assert [report["cost"] for report in reports[1:4]] == [5, 5, 5] and reports[5]["passed"]
    assert msadh.check(instance, proof, time_limit=real(200)).is_optimal
