"""Lay a graph out in slots and lanes; `kernels.layout` defines them."""

from dataclasses import dataclass

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.keys import firsts, split_keys
from msadh.engine.kernels import layout as kernels
from msadh.engine.kernels.layout import Flows, Layout
from msadh.engine.matrix import Ints, Reals

_BYTES_PER_LANE = 130


@dataclass(frozen=True)
class Lanes:
    graph: Digraph
    layout: Layout
    owner: Ints
    """For each slot, its terminal."""
    state: Ints
    """For each slot, its state."""

    @property
    def count(self) -> int:
        return len(self.layout.slot_above)

    def lanes_of(self, arcs: Ints, slots: Ints) -> Ints:
        return self.layout.first_lane[arcs] + slots - self.layout.first_slot[self.graph.tail[arcs]]

    def list_flows(self, flow: Reals) -> Flows:
        count = np.count_nonzero(flow > 0)
        flows = Flows(np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count))
        kernels.list_flows(self.layout, self.graph.tail, flow, flows)
        return flows


def all_slots(graph: Digraph, most_lanes: int) -> Ints | None:
    """The sorted keys of every terminal at every state that it reaches, unless they are many."""
    if len(graph.tail) > most_lanes:
        return None
    keys = np.empty(min(most_lanes + graph.sink + 1, len(graph.terminals) * graph.sink), np.int64)
    count = kernels.list_all_slots(graph.first_arc, graph.head, graph.terminals, most_lanes, keys)
    return None if count < 0 else np.sort(keys[:count])


def lay_out(graph: Digraph, keys: Ints, control: Control) -> Lanes:
    """The keys are sorted, and have each terminal at itself. Raises MemoryError past the limit."""
    state, owner = split_keys(keys)
    first_slot = firsts(state, graph.sink + 1)
    first_lane = np.append(0, np.cumsum(np.diff(first_slot)[graph.tail]))
    if first_lane[-1] >= 2**31 or not control.has_room_for(
        first_lane[-1] * _BYTES_PER_LANE / control.graph_share
    ):
        raise MemoryError
    above = np.empty(first_lane[-1], np.int32)
    layout = Layout(graph.first_arc, first_slot, first_lane, above, np.flatnonzero(state == owner))
    kernels.link_lanes(layout, graph.head, owner)
    return Lanes(graph, layout, owner, state)
