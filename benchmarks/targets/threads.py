"""One thread against two on fixed work, inside this process."""

import time
from collections.abc import Callable
from contextlib import closing
from functools import cache, partial
from statistics import median
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.harness import show_seconds, show_verdict, table
from msadh.engine.block import Block
from msadh.engine.control import Control
from msadh.engine.matrix import BitMatrix
from msadh.engine.subsets.recurrence import tabulate
from msadh.errors import MsadhError
from msadh.generators import generate
from msadh_fuzz.checks.routes import finish, new_control

if TYPE_CHECKING:
    from msadh.engine.graph.digraph import Digraph

_REPEATS = 9
_SPEED_UP = 1.6
_GRAPH_WORK = 10**11
_MOST_LANES = 10**7
_STEPS = 200
_Task = Callable[[], object]


def _uniform(taxa: int, characters: int) -> BitMatrix:
    return BitMatrix.of(generate("uniform", taxa=taxa, characters=characters).instance)


def _recurrence(control: Control) -> _Task:
    matrix = _uniform(21, 60)
    return lambda: finish(tabulate(matrix, control))


@cache
def _graph(taxa: int, characters: int) -> "Digraph":
    # The engine's graph modules compile their kernels on import.
    from msadh.engine.graph.route import build_whole

    with closing(new_control()) as control:
        ancestors = finish(build_whole(Block(_uniform(taxa, characters)), _GRAPH_WORK, control))
    if ancestors is None or (graph := ancestors.graph.simplify()) is None:
        raise MsadhError("the ancestor graph does not fit")
    return graph


def _cost_splitting(taxa: int, characters: int, rounds: int, control: Control) -> _Task:
    from msadh.engine.graph.cuts import Cuts
    from msadh.engine.graph.iteration import Point, run_round
    from msadh.engine.graph.lanes import all_slots, lay_out

    graph = _graph(taxa, characters)
    if (keys := all_slots(graph, _MOST_LANES)) is None:
        raise MsadhError("the ancestor graph has too many lanes")
    lanes, cost = lay_out(graph, keys, control), graph.cost.astype(float)
    point = Point(np.zeros(len(keys)), np.zeros(lanes.count), np.zeros(len(cost)), np.zeros(0))

    def run_rounds() -> None:
        for _ in range(rounds):
            run_round(lanes, Cuts().crossings(graph), cost, point, _STEPS, control)

    return run_rounds


def _seconds(prepare: Callable[[Control], _Task], threads: int) -> float:
    with closing(new_control(threads)) as control:
        task = prepare(control)
        start = time.perf_counter()
        task()
        return time.perf_counter() - start


def threads() -> str:
    workloads: dict[str, Callable[[Control], _Task]] = {
        "Subset recurrence, uniform 21 × 60": _recurrence,
        "Cost splitting, 4,000 steps, uniform 40 × 24": partial(_cost_splitting, 40, 24, 20),
        "Cost splitting, 800 steps, uniform 60 × 28": partial(_cost_splitting, 60, 28, 4),
    }
    rows = []
    for name, prepare in workloads.items():
        pairs = [(_seconds(prepare, 1), _seconds(prepare, 2)) for _ in range(_REPEATS)]
        one, two = map(median, zip(*pairs, strict=True))
        judged = f"{one / two:.2f}", f"≥ {_SPEED_UP}", show_verdict(one / two >= _SPEED_UP)
        rows.append([name, show_seconds(one), show_seconds(two), *judged])
    header = ["Work", "1 thread, s", "2 threads, s", "Speed-up", "Target", "Verdict"]
    return table(f"Threads, median of {_REPEATS}", header, rows)
