"""Find a tree by a flow MIP on the few arcs that the fractional tree uses.

It only proposes trees. Its bounds rest on floating point, and are never read.
"""

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.graph import Graph
from msadh.engine.lanes import lay_out
from msadh.engine.matrix import Ints, Reals

_USED = 0.03
_MOST_LANES = 600
_MOST_NODES = 1


def best_tree_on_support(graph: Graph, usage: Reals, control: Control) -> Work[Ints | None]:
    """The arcs of a tree, numbered as in the whole graph."""
    # Taking the fully used states as given cuts the support into small parts.
    is_used = np.bincount(graph.tail, usage, graph.sink + 1) > 1 - _USED
    support = graph.simplify(usage > _USED, graph.is_terminal | is_used)
    if support is None:
        return None
    trees = []
    for part in support.parts():
        control.phase = "flow MIP"
        guide = usage[np.searchsorted(graph.arc_ids, part.arc_ids)]
        if len(part.tail) > part.sink:
            guide = _solve(part, guide, control)
            yield 0.01
        # Arc variables are only a guide: a free arc may be switched on with no flow through it.
        trees.append(part.arc_ids[part.round(guide)])
    return np.concatenate(trees)


def _solve(graph: Graph, fallback: Reals, control: Control) -> Reals:
    import highspy

    lanes = lay_out(graph, control)
    num_arcs, num_lanes, num_slots = len(graph.tail), lanes.count, len(lanes.owner)
    if num_lanes > _MOST_LANES:
        return fallback
    solver = highspy.Highs()
    solver.silent()
    for option, value in {"mip_rel_gap": 0.0, "mip_max_nodes": _MOST_NODES}.items():
        solver.setOptionValue(option, value)
    for event in (solver.cbMipInterrupt, solver.cbSimplexInterrupt):
        event.subscribe(lambda call: call.interrupt(bool(control.stop[0])))

    # Rows: what leaves a slot equals what enters it; a lane's flow is within its arc's variable.
    supply = np.zeros(num_slots)
    supply[lanes.layout.own_slots] = 1
    lower = np.concatenate([supply, np.full(num_lanes, -highspy.kHighsInf)])
    nothing = np.zeros(0, np.int32)
    solver.addRows(len(lower), lower, np.maximum(lower, 0), 0, nothing, nothing, np.zeros(0))
    capacity_rows = num_slots + np.arange(num_lanes)
    cost, starts = graph.cost / max(1, graph.cost.max()), lanes.layout.first_lane[:-1]
    bounds = np.zeros(num_arcs), np.ones(num_arcs)
    solver.addCols(num_arcs, cost, *bounds, num_lanes, starts, capacity_rows, -np.ones(num_lanes))
    rows = np.column_stack([lanes.arcs_and_slots()[1], lanes.layout.slot_above, capacity_rows])
    is_entry = np.ones(rows.shape, bool)
    is_entry[:, 1] = rows[:, 1] < num_slots
    signs = np.tile([1.0, -1.0, 1.0], (num_lanes, 1))[is_entry]
    starts, zeros = np.cumsum(is_entry.sum(axis=1)) - is_entry.sum(axis=1), np.zeros(num_lanes)
    solver.addCols(num_lanes, zeros, zeros, zeros + 1, len(signs), starts, rows[is_entry], signs)
    kinds = np.full(num_arcs, highspy.HighsVarType.kInteger)
    solver.changeColsIntegrality(num_arcs, np.arange(num_arcs), kinds)
    solver.run()
    solution = solver.getSolution()
    return np.array(solution.col_value[:num_arcs]) if solution.value_valid else fallback
