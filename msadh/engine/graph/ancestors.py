"""The candidate-ancestor graph, whose cheapest tree is a lower bound for any choice of radii.

Each state has a radius. Two states merge only if each pays less than its radius to do so, and
any state may instead *escape* to the sink for its radius. An escape is real when that is the price
of hanging the state from the root or from a row. docs/engine.md has the argument.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.graph.digraph import Graph
from msadh.engine.kernels import closure, paths
from msadh.engine.kernels.neighbours import Scratch, empty_index
from msadh.engine.kernels.weighing import Scales
from msadh.engine.matrix import Flags, Ints, IntTable, Matrix, Rows, Words
from msadh.model.topology import Topology
from msadh.thresholds import graph_sizes

_SECONDS_PER_WORK = 2e-8
_BYTES_PER_ARC = 130


class Radii(NamedTuple):
    """The radius wanted for each row, and then for any other states that may come up."""

    must: Rows
    allowed: Rows
    wanted: Ints
    otherwise: int = 0
    """For a state that is not listed. Every state also inherits what its children have left."""


@dataclass(frozen=True)
class Ancestors:
    """States are numbered as in `graph`, so that merging raises the number."""

    graph: Graph
    must: Rows
    allowed: Rows
    hashes: Words
    radius: Ints
    row_states: Ints
    sources: IntTable
    parent: Ints
    """For each arc, the state that it hangs its tail from; the sink stands for the root."""
    is_real: Flags
    """False for an escape that undercuts every true way to hang its state."""
    work: int

    def with_radii(self, wanted: Ints, marked: Ints) -> tuple[Radii, Ints]:
        """The radii for the next graph, and the places of the marked states among them."""
        is_listed = wanted > 0
        is_listed[marked], is_listed[self.row_states] = True, False
        order = np.concatenate([self.row_states, np.flatnonzero(is_listed)])
        radii = Radii(self.must[order], self.allowed[order], wanted[order])
        return radii, np.flatnonzero(np.isin(order, marked))

    def topology_of(self, arcs: Ints) -> Topology:
        arcs = np.sort(arcs)[::-1]
        node = np.zeros(self.graph.sink + 1, np.int64)
        node[self.graph.tail[arcs]] = np.arange(1, len(arcs) + 1)
        return Topology(np.concatenate([[-1], node[self.parent[arcs]]]), node[self.row_states])


def build_ancestors(
    matrix: Matrix, radii: Radii, work_limit: float, control: Control
) -> Work[Ancestors | None]:
    """None if the graph takes more work than the limit, or more memory than there is."""
    scales, num_rows = Scales.of(matrix.weights), matrix.num_rows
    max_states = _power_of_two(max(2 * len(radii.wanted), graph_sizes.FIRST_STATES))
    max_arcs = 8 * max_states
    bytes_per_state = 40 * matrix.must.shape[1] + 100
    while control.has_room_for(
        (max_states * bytes_per_state + max_arcs * _BYTES_PER_ARC) / control.graph_share
    ):
        control.phase = "ancestor graph"
        store = _allocate(matrix, radii, max_states, max_arcs)
        scratch = Scratch.of(matrix.width, max_states, graph_sizes.TILE_WORDS)
        closure.begin(store, num_rows)
        status, done = closure.PAUSED, 0
        while status == closure.PAUSED:
            goal = int(min(done + graph_sizes.WORK_PER_SLICE, work_limit + 1))
            status = closure.expand(store, scales, num_rows, scratch, goal, control.stop)
            control.check()
            yield (
                (store.counts[closure.WORK] - done) * _SECONDS_PER_WORK * (1 + matrix.width / 1000)
            )
            done = int(store.counts[closure.WORK])
            if status != closure.FINISHED and done > work_limit:
                return None
        if status == closure.FINISHED:
            return _assemble(store, num_rows)
        if status == closure.STATES_FULL:
            max_states *= 4
        max_arcs = max(max_arcs * (4 if status == closure.ARCS_FULL else 1), 4 * max_states)
    return None


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


def _allocate(matrix: Matrix, radii: Radii, max_states: int, max_arcs: int) -> closure.Closure:
    def padded(known: np.ndarray, fill: int = 0) -> np.ndarray:
        whole = np.zeros((max_states, *known.shape[1:]), known.dtype)
        whole[: len(known)] = known
        if fill:
            whole[len(known) :] = fill
        return whole

    return closure.Closure(
        must=padded(radii.must),
        allowed=padded(radii.allowed),
        hashes=np.zeros(max_states, np.uint64),
        wanted=padded(radii.wanted, radii.otherwise),
        radius=np.full(max_states, closure.UNREACHED),
        escape=np.zeros(max_states, np.int64),
        merged_from=np.zeros((max_states, 2), np.int64),
        state_table=np.zeros(2 * max_states, np.int32),
        queue=np.zeros(max_states + 1, np.int64),
        expanded=np.zeros(max_states, np.int64),
        state_index=empty_index(matrix.width, max_states),
        row_index=empty_index(matrix.width, matrix.num_rows),
        arc_table=np.zeros(2 * max_arcs, np.int64),
        arcs=np.zeros((max_arcs, 3), np.int64),
        counts=np.array([len(radii.wanted), 0, 0, 0]),
    )


def _assemble(store: closure.Closure, num_rows: int) -> Ancestors:
    order = store.expanded[: store.counts[closure.EXPANDED]]
    sink = len(order)
    # The two spare entries at the end send ROOT and NOWHERE to the sink.
    number = np.full(store.counts[closure.STORED] + 2, sink)
    number[order] = np.arange(sink)
    arcs = store.arcs[: store.counts[closure.ARCS]]
    tail, head, cost = _without_shortcuts(number[arcs[:, 0]], number[arcs[:, 1]], arcs[:, 2], sink)

    radius, escape = store.radius[order], store.escape[order]
    ends = np.searchsorted(tail, np.arange(sink), side="right")
    graph = Graph(
        np.insert(tail, ends, np.arange(sink)),
        np.insert(head, ends, sink),
        np.insert(cost, ends, radius),
        np.append(order < num_rows, False),
        np.arange(sink + 1),
        np.arange(len(tail) + sink),
    )
    sources = number[store.merged_from[order]]
    sources[number[:num_rows]] = np.column_stack([np.full(num_rows, -1), np.arange(num_rows)])
    return Ancestors(
        graph,
        store.must[order],
        store.allowed[order],
        np.append(store.hashes[order], np.uint64(1)),
        radius,
        number[:num_rows],
        sources,
        parent=np.insert(head, ends, number[escape]),
        is_real=np.insert(np.ones(len(tail), bool), ends, escape != closure.NOWHERE),
        work=int(store.counts[closure.WORK]),
    )


def _without_shortcuts(tail: Ints, head: Ints, cost: Ints, size: int) -> tuple[Ints, Ints, Ints]:
    order = np.argsort(tail << 32 | head)
    tail, head, cost = tail[order], head[order], cost[order]
    matched = np.zeros(len(tail), bool)
    first_arc = np.searchsorted(tail, np.arange(size + 1))
    paths.mark_shortcuts(first_arc, head, cost, np.full(size, -1), matched)
    return tail[~matched], head[~matched], cost[~matched]
