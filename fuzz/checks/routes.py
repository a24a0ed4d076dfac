"""Run the engine with one route forced, and stop it at a point that does not depend on a clock."""

from dataclasses import replace
from itertools import count
from typing import Any
from unittest import mock

from msadh.engine.control import Control, Tuning, Value, Work
from msadh.methods import auto
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline

_RACE = Tuning(quick_recurrence_rows=0, recurrence_rows=0)
_NOTHING = replace(_RACE, graph=False, flow_mip=False, annealing=False, priced_rows=0)
_GRAPH = replace(_NOTHING, graph=True)

EXACT_ROUTES = {
    "recurrence": Tuning(),
    "racing": Tuning(quick_recurrence_rows=0),
    "graph": _GRAPH,
    "grown-graph": replace(_GRAPH, whole_graph_work=0),
    "branching": replace(_GRAPH, bound_rounds=0),
    "grown-branching": replace(_GRAPH, bound_rounds=1, whole_graph_work=0),
    "flow-mip": replace(_GRAPH, bound_rounds=2, flow_mip=True),
    "row-prices": replace(_NOTHING, priced_rows=Tuning.priced_rows),
    "all-but-recurrence": _RACE,
}
"""Left to finish, each proves the optimum."""

FALLBACKS = {
    "annealing": replace(_NOTHING, annealing=True),
    "parts": replace(_GRAPH, annealing=True, graph_rows=0, part_rows=4, whole_after_parts=False),
}
ROUTES = EXACT_ROUTES | FALLBACKS

POLLS_TO_FINISH = 5000
"""Ample for an exact route on a few taxa: growing the graph of five has taken 1,300."""


def run(instance: Instance, tuning: Tuning, polls: int, **options: Any) -> Result:
    """One run, which meets its time limit once it has looked at the stop signal `polls` times."""
    poll, numbers = Control.check, count(1)

    def counting_poll(control: Control) -> None:
        poll(control)
        # Just after a look, so that the kernels meet the signal before Python does.
        if next(numbers) >= polls:
            control.stop[0] = 1

    with mock.patch.object(Control, "check", counting_poll):
        result = auto.solve(instance, SolveOptions(**{"threads": 1, **options}), Deadline(), tuning)
    was_stopped = next(numbers) > polls and result.status is not Status.OPTIMAL
    return replace(result, stopped="time limit") if was_stopped else result


def new_control(threads: int = 1, **tuning: Any) -> Control:
    """For calling a part of the engine on its own."""
    return Control(Tuning(**tuning), threads, memory=1e9, seed=0, certify=False)


def finish(work: Work[Value]) -> Value:
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value
