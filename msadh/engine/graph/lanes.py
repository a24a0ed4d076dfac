"""Lay a graph out in slots and lanes; `kernels.layout` defines them."""

from dataclasses import dataclass

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.digraph import Graph
from msadh.engine.kernels.layout import Layout, link_lanes, visit_slots
from msadh.engine.matrix import Ints

_BYTES_PER_LANE = 110


@dataclass(frozen=True)
class Lanes:
    graph: Graph
    layout: Layout
    owner: Ints
    """For each slot, its terminal."""
    state: Ints
    """For each slot, its state."""

    @property
    def count(self) -> int:
        return len(self.layout.slot_above)

    def arcs_and_slots(self) -> tuple[Ints, Ints]:
        """For each lane, its arc, and its terminal's slot at the arc's tail."""
        first_lane = self.layout.first_lane
        arcs = np.repeat(np.arange(len(first_lane) - 1), np.diff(first_lane))
        shift = self.layout.first_slot[self.graph.tail] - first_lane[:-1]
        return arcs, np.arange(self.count) + shift[arcs]


def lay_out(graph: Graph, control: Control) -> Lanes:
    """Raises MemoryError past the memory limit."""
    size = graph.sink + 1

    def visit(cursor: Ints, owner: Ints) -> None:
        seen, stack = np.full(size, -1), np.zeros(size, np.int64)
        visit_slots(graph.first_arc, graph.head, graph.terminals, seen, stack, cursor, owner)

    counts = np.zeros(size, np.int64)
    visit(counts, np.zeros(0, np.int64))
    first_slot = np.concatenate([[0], np.cumsum(counts)])
    first_lane = np.concatenate([[0], np.cumsum(counts[graph.tail])])
    if first_lane[-1] >= 2**31 or not control.has_room_for(
        first_lane[-1] * _BYTES_PER_LANE / control.graph_share
    ):
        raise MemoryError
    owner = np.zeros(first_slot[-1], np.int64)
    visit(first_slot[:-1].copy(), owner)
    above = np.zeros(first_lane[-1], np.int32)
    layout = Layout(graph.first_arc, first_slot, first_lane, above, first_slot[graph.terminals])
    link_lanes(layout, graph.head, owner)
    return Lanes(graph, layout, owner, np.repeat(np.arange(size), counts))
