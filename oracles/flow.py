"""The multicommodity flow model of a Steiner arborescence (Wong 1984), on CP-SAT.

Each row draws one unit of flow from the root, and flow may use only arcs that are paid for. Rows
share an arc at no further cost, so the cheapest set of arcs that carries every flow is the tree.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from . import thresholds
from .clock import Clock
from .matrix import Row, TooLarge
from .network import Network, Solution, closure, cube, cube_size
from .waiting import run_stoppable

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

MODES = {"cube": cube, "closure": closure}
MAX_FLOW_VARIABLES = 250_000

_MAX_OBJECTIVE = 2**62


def choose_mode(rows: Sequence[Row]) -> str:
    """The cube rests on no argument at all, so it is used wherever it is quick."""
    return "cube" if cube_size(rows) <= thresholds.SMALL_CUBE else "closure"


def solve(
    network: Network,
    clock: Clock,
    report: Callable[[Solution], None] = lambda solution: None,
    seed: int = 0,
) -> Solution:
    """An optimal tree. Raises TooLarge, or TimeoutError.

    `report` is given a first tree, and the best tree and bound when the search ends or is stopped.
    """
    routes = routes_of(network, clock)
    best = network.first_solution(clock)
    report(best)
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    paid = _build(model, network, routes, clock)
    solver = cp_model.CpSolver()
    # One worker on the full linear relaxation beats the default portfolio, and repeats exactly.
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.add_lp_constraints_lazily = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.random_seed = seed % 2**31
    # CP-SAT's own handler would leave a later Ctrl-C to kill the process.
    solver.parameters.catch_sigint_signal = False

    def search() -> None:
        nonlocal best
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
            raise RuntimeError(f"CP-SAT calls the flow model {solver.status_name(status)}")
        bound = max(best.bound, solver.response_proto.inner_objective_lower_bound * network.unit)
        if status != cp_model.UNKNOWN:
            bought = {arc for arc, variable in paid.items() if solver.boolean_value(variable)}
            found = network.solution(_reached(bought), bound)
            best = min(found, best, key=lambda solution: solution.cost)
        best = best._replace(bound=bound)

    try:
        run_stoppable(search, solver.stop_search, clock)
    finally:
        report(best)
    if best.bound != best.cost:
        clock.check()
        raise RuntimeError(f"CP-SAT ended with cost {best.cost} and bound {best.bound}")
    return best


def routes_of(network: Network, clock: Clock) -> list[tuple[list[int], list[int]]]:
    """Each row's sinks, and the nodes that its flow can pass.

    The graph is acyclic, so flow may start at any other node that every tree holds.
    """
    routes = []
    size = 0
    for sinks in network.sinks.values():
        clock.check()
        if len(sinks) == 1 or network.required.isdisjoint(sinks):
            nodes = network.ancestors(sinks, network.required)
            routes.append((sinks, nodes))
            size += sum(len(network.arcs[node]) for node in nodes)
            if size > MAX_FLOW_VARIABLES:
                raise TooLarge(f"the flow model has over {MAX_FLOW_VARIABLES:,} variables")
    if sum(cost for arcs in network.arcs for cost, _ in arcs) // network.unit >= _MAX_OBJECTIVE:
        raise TooLarge("the flow model's costs overflow 64-bit integers")
    return routes


def _build(
    model: "CpModel", network: Network, routes: list[tuple[list[int], list[int]]], clock: Clock
) -> dict[tuple[int, int], Any]:
    """Returns the variable that pays for each (tail, head)."""
    from ortools.sat.python.cp_model import LinearExpr

    paid: dict[tuple[int, int], Any] = {}
    costs = []
    for sinks, nodes in routes:
        absorbed = {sink: model.new_bool_var("") for sink in sinks}
        model.add_exactly_one(absorbed.values())
        leaving = defaultdict(list, {sink: [variable] for sink, variable in absorbed.items()})
        for head in reversed(nodes):
            clock.check()
            entering = []
            for cost, tail in network.arcs[head]:
                if (tail, head) not in paid:
                    paid[tail, head] = model.new_bool_var("")
                    costs.append(cost // network.unit)
                flow = model.new_bool_var("")
                model.add_implication(flow, paid[tail, head])
                entering.append(flow)
                leaving[tail].append(flow)
            model.add(LinearExpr.sum(entering) == LinearExpr.sum(leaving[head]))
    model.minimize(LinearExpr.weighted_sum(list(paid.values()), costs))
    return paid


def _reached(arcs: set[tuple[int, int]]) -> set[int]:
    """An arc that costs nothing may be switched on with no flow, far from the tree."""
    nodes = {0}
    for tail, head in sorted(arcs):
        if tail in nodes:
            nodes.add(head)
    return nodes
