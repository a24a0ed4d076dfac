"""The yardstick: a plain annealer, with as many calls as it makes in ten minutes of Python.

    python -m benchmarks.worst_case.reference SIZE [HEURISTIC ...] >> reference.jsonl

It flips one entry at a time of a SIZE by SIZE matrix, and follows the ratio. Its speed in Python
is measured, with the compiled optimum. The calls are then made by a compiled copy, to save time.
"""

import json
import math
import random
import sys
import time
from typing import Any

import numba
import numpy as np

from benchmarks.worst_case.heuristics import HEURISTICS
from msadh_fuzz.checks.recurrence_kernel import least_cost

SECONDS = 600
RUN_STEPS = 50_000
_TIMED_CALLS = 3000


def anneal(heuristic: Any, size: int, calls: int) -> tuple[int, int, list[int]]:
    """The cost, the optimum and the rows of the worst matrix. Runs cool from various heats."""
    random.seed(0)
    entries = np.ones(3 * size, np.int64)
    rows, worst = [0] * size, (1, 1, [0] * size)
    ratio = heat = 0.0
    for call in range(calls):
        if call % RUN_STEPS == 0:
            rows = [random.randrange(1 << size) for _ in range(size)]
            ratio, heat = 0.0, 0.01 * 2 ** (call // RUN_STEPS % 4)
        taxon, bit = random.randrange(size), 1 << random.randrange(size)
        rows[taxon] ^= bit
        for place in range(size):
            entries[2 * place] = entries[2 * place + 1] = rows[place]
        cost, best = heuristic(rows, size), max(least_cost(entries, size), 1)
        temperature = heat * 0.25 ** (call % RUN_STEPS / RUN_STEPS)
        if random.random() < math.exp(min(cost / best - ratio, 0) / temperature):
            ratio = cost / best
            if ratio > worst[0] / worst[1]:
                worst = cost, best, rows.copy()
        else:
            rows[taxon] ^= bit
    return worst


def main() -> None:
    size = int(sys.argv[1])
    for name in sys.argv[2:] or HEURISTICS:
        start = time.process_time()
        anneal(HEURISTICS[name], size, _TIMED_CALLS)
        calls = round(SECONDS * _TIMED_CALLS / (time.process_time() - start))
        cost, best, rows = numba.njit(anneal)(numba.njit(HEURISTICS[name]), size, calls)
        record = {"heuristic": name, "size": size, "calls": calls, "cost": cost, "optimum": best}
        seconds = round(time.process_time() - start)
        print(json.dumps(record | {"rows": rows, "cpu_seconds": seconds}), flush=True)


if __name__ == "__main__":
    main()
