"""The CP-SAT and SAT oracles as the methods `cpsat` and `sat`."""

from collections.abc import Callable

from msadh.errors import RefusedError
from msadh.methods.decision import budget_units
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result, conclude
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.runtime.deadline import Deadline
from msadh.runtime.progress import Progress
from msadh.runtime.stops import STOPS, stop_reason
from msadh_oracles import flow, tree_sat
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge, distinct_rows
from msadh_oracles.network import Network, Solution

_Search = Callable[[Network, Clock, Callable[[Solution], None]], Solution]


def solve_cpsat(instance: Instance, options: SolveOptions, deadline: Deadline) -> Result:
    def search(network: Network, clock: Clock, report: Callable[[Solution], None]) -> Solution:
        return flow.solve(network, clock, report, int(options.seed))

    mode = flow.choose_mode(distinct_rows(instance.must, instance.allowed))
    return _run(search, mode, instance, options, deadline)


def solve_sat(instance: Instance, options: SolveOptions, deadline: Deadline) -> Result:
    def search(network: Network, clock: Clock, report: Callable[[Solution], None]) -> Solution:
        return tree_sat.solve(network, clock, report, budget_units(instance, options))

    return _run(search, "closure", instance, options, deadline)


def clock_for(deadline: Deadline) -> Clock:
    return Clock(deadline.remaining, lambda: deadline.expired)


def _run(
    search: _Search, mode: str, instance: Instance, options: SolveOptions, deadline: Deadline
) -> Result:
    best: Solution | None = None

    def report(solution: Solution) -> None:
        nonlocal best
        best = solution
        if options.progress is not None:
            cost, bound = instance.to_cost(best.cost), instance.to_cost(best.bound)
            options.progress(Progress(options.method, cost, bound, deadline.elapsed))

    clock = clock_for(deadline)
    stopped = None
    try:
        rows = distinct_rows(instance.must, instance.allowed)
        best = search(flow.MODES[mode](rows, instance.weights, clock), clock, report)
    except TooLarge as reason:
        raise RefusedError(
            f"--method {options.method} would blow up: {reason}; use --method auto"
        ) from None
    except STOPS as stop:
        if best is None:
            raise
        stopped = stop_reason(stop)
    tree = _to_arborescence(instance, best)
    return conclude(instance, options.method, tree, best.bound, stopped, {"mode": mode})


def _to_arborescence(instance: Instance, solution: Solution) -> Arborescence:
    """Going by way of the shape merges any long edges that cross."""
    node = {0: 0} | {head: number for number, (_, head) in enumerate(solution.edges, 1)}
    parents = (-1, *(node[tail] for tail, _ in solution.edges))
    placement = tuple(
        node[solution.vertices[must, allowed & instance.present]] if must else 0
        for must, allowed in zip(instance.must, instance.allowed, strict=True)
    )
    return Arborescence.from_topology(instance, Topology.of(parents, placement))
