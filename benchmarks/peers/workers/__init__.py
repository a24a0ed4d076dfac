"""One solver on one input, each in a process of its own, perhaps under another Python.

A worker reads a JSON job on stdin, and prints a JSON answer as its last line. Its solving time
leaves out imports and reading.
"""

import json
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

Json = dict[str, Any]
GRACE_SECONDS = 2.0
"""How long a solver may overstay its limit to hand back a tree."""


def read_job() -> Json:
    return json.load(sys.stdin)


def answer(solve: Callable[[], Json], limit: float) -> None:
    # The alarm's default action ends the process even inside native code.
    signal.setitimer(signal.ITIMER_REAL, limit + GRACE_SECONDS)
    start = time.perf_counter()
    found = solve()
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    print("\n" + json.dumps({**found, "seconds": seconds}))
