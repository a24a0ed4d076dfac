"""The flow model of a small graph in HiGHS. Its answers are only ever hints, checked elsewhere.

It is the multicommodity flow formulation of the Steiner arborescence (Wong 1984): each terminal
sends one unit to the sink, and an arc is paid for the most that any one sends along it.
"""

from typing import Any, NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.cuts import Crossings
from msadh.engine.graph.keys import firsts, pack_keys, split_keys
from msadh.engine.graph.lanes import Lanes
from msadh.engine.matrix import Reals
from msadh.thresholds import graph_sizes

# The dearest arc costs this much in the model, which keeps one unit above HiGHS's tolerances.
_DEAREST = 1e4


class Vertex(NamedTuple):
    usage: Reals
    flow: Reals
    share: Reals
    """In the units of the graph's costs, as are the cuts' values."""
    values: Reals


def solve_relaxed(lanes: Lanes, crossings: Crossings, control: Control) -> Vertex | None:
    """The simplex method, which unlike first-order steps is not slowed by near ties."""
    solver, num_arcs = _build(lanes, control), len(lanes.graph.tail)
    keys, counts = np.unique(pack_keys(crossings.cuts, crossings.arcs), return_counts=True)
    (cuts, arcs), needs = split_keys(keys), crossings.needs
    starts, no_limit = firsts(cuts, len(needs))[:-1], np.full(len(needs), np.inf)
    solver.addRows(len(needs), needs, no_limit, len(arcs), starts, arcs, counts.astype(float))
    solver.setOptionValue("simplex_iteration_limit", graph_sizes.MOST_SIMPLEX_ITERATIONS)
    solver.run()
    if solver.getModelStatus().name != "kOptimal":
        return None
    solution = solver.getSolution()
    values, duals = np.array(solution.col_value), np.array(solution.row_dual[len(lanes.owner) :])
    duals *= _cost_unit(lanes)
    return Vertex(values[:num_arcs], values[num_arcs:], -duals[: lanes.count], duals[lanes.count :])


def solve_whole(lanes: Lanes, control: Control) -> Reals | None:
    """The arc variables of the best tree that the root node of a MIP finds."""
    import highspy

    solver, num_arcs = _build(lanes, control), len(lanes.graph.tail)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_max_nodes", 1)
    kinds = np.full(num_arcs, highspy.HighsVarType.kInteger)
    solver.changeColsIntegrality(num_arcs, np.arange(num_arcs), kinds)
    solver.changeColsBounds(num_arcs, np.arange(num_arcs), np.zeros(num_arcs), np.ones(num_arcs))
    solver.run()
    solution = solver.getSolution()
    return np.array(solution.col_value[:num_arcs]) if solution.value_valid else None


def _cost_unit(lanes: Lanes) -> float:
    return max(1.0, int(lanes.graph.cost.max()) / _DEAREST)


def _build(lanes: Lanes, control: Control) -> Any:
    """Columns: arcs, then lanes. Rows: each slot passes on its flow; each lane fits its arc."""
    import highspy

    solver = highspy.Highs()
    solver.silent()
    # Left alone, it starts threads for half of the host's cores, whatever our share of them.
    solver.setOptionValue("threads", 1)
    for event in (solver.cbMipInterrupt, solver.cbSimplexInterrupt):
        event.subscribe(lambda call: call.interrupt(bool(control.stop[0])))

    def add_columns(cost: Reals, starts: np.ndarray, rows: np.ndarray, entries: Reals) -> None:
        bounds = np.zeros(len(cost)), np.full(len(cost), highspy.kHighsInf)
        solver.addCols(len(cost), cost, *bounds, len(rows), starts, rows, entries)

    layout, num_slots, nothing = lanes.layout, len(lanes.owner), np.zeros(0, np.int32)
    supply = np.bincount(layout.own_slots, minlength=num_slots)
    lower = np.concatenate([supply, np.full(lanes.count, -highspy.kHighsInf)])
    solver.addRows(len(lower), lower, np.maximum(lower, 0), 0, nothing, nothing, np.zeros(0))
    fits = num_slots + np.arange(lanes.count)
    cost = lanes.graph.cost / _cost_unit(lanes)
    add_columns(cost, layout.first_lane[:-1], fits, -np.ones(lanes.count))
    rows = np.column_stack([lanes.list_flows(np.ones(lanes.count)).slots, layout.slot_above, fits])
    is_entry = np.ones(rows.shape, bool)
    is_entry[:, 1] = layout.slot_above < num_slots
    sizes, signs = is_entry.sum(axis=1), np.tile([1.0, -1.0, 1.0], (lanes.count, 1))
    add_columns(np.zeros(lanes.count), np.cumsum(sizes) - sizes, rows[is_entry], signs[is_entry])
    return solver
