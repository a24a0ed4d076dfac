"""The cost-splitting bound on a graph: found in floating point, then evaluated in integers."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph import duals, iteration
from msadh.engine.graph.digraph import Graph
from msadh.engine.graph.duals import Dual
from msadh.engine.graph.flow_model import solve_relaxed
from msadh.engine.graph.lanes import all_slots, lay_out, slot_keys
from msadh.engine.graph.warm_start import WarmStart
from msadh.engine.kernels import slots as kernels
from msadh.engine.matrix import Reals, Words
from msadh.thresholds import graph_sizes

# In typical weights.
_SLIVER = 0.02
_FAINT = 0.002


class Setting(NamedTuple):
    """What all subgraphs of one ancestor graph share."""

    state_hashes: Words
    arc_hashes: Words
    typical_weight: float
    scale: int
    """Potentials count in units of 1 / scale."""
    control: Control


class Relaxation:
    """A small graph has all its slots. A larger one gains and loses some between rounds."""

    def __init__(self, graph: Graph, setting: Setting, start: WarmStart | None) -> None:
        """Raises MemoryError past the memory limit."""
        self.graph, self._setting, control = graph, setting, setting.control
        self._hashes = setting.state_hashes[graph.state_ids], setting.arc_hashes[graph.arc_ids]
        self._cost = graph.cost / setting.typical_weight
        self._totals: list[int] = []
        self.seconds = 0.0
        """What the last round should have taken."""
        if not control.tuning.bound_rounds:
            start = None
        every = all_slots(graph, graph_sizes.MOST_FULL_LANES)
        self._has_all_slots = every is not None
        if start is None and every is None:
            every = all_slots(graph, graph_sizes.MOST_ASCENT_LANES)
        self._ascended = None
        if start is None or every is not None:
            own = slot_keys(graph.terminals, graph.terminals)
            self._lanes = lanes = lay_out(graph, own if every is None else every, control)
            self._ascended = dual = duals.ascended(lanes, setting.scale, control)
            self._idle, self.seconds = np.zeros_like(lanes.owner), iteration.seconds_for(lanes, 0)
            potential = dual.potential[:-1] / (setting.scale * setting.typical_weight)
            usage = np.where(dual.slack == 0, 0.9, 0)
            self._point = iteration.Point(potential, np.zeros(lanes.count), usage)
        if start is not None:
            start = start.moved_to(graph, *self._hashes, self._cost)
            # A converged dual drives the balance down, but this one has to move again.
            start = start._replace(balance=max(start.balance, iteration.FIRST_BALANCE))
            if every is not None:
                start = start.with_slots(np.isin(start.keys, every)).plus(every)
            self._lanes, self._point, self._idle = start.lay_out(graph, control)

    @property
    def usage(self) -> Reals:
        """How much of each arc the fractional tree uses."""
        return self._point.usage

    def rounds(self, cutoff: Callable[[], int]) -> Iterator[Dual]:
        """Dual ascent if there are the slots for it, then primal-dual rounds until they stall."""
        setting, control, dual = self._setting, self._setting.control, self._ascended
        if dual is not None:
            yield dual
        for number in range(control.tuning.bound_rounds):
            if number and dual is not None and not self._has_all_slots:
                self._renew_slots(dual, cutoff())
            steps = graph_sizes.STEPS_PER_ROUND * (4 + min(number, 16)) // 4
            share = iteration.run_round(self._lanes, self._cost, self._point, steps, control)
            dual = duals.from_shares(self._lanes, share, setting.typical_weight, setting.scale)
            self._totals.append(max([dual.total, *self._totals[-1:]]))
            self.seconds = iteration.seconds_for(self._lanes, steps)
            yield dual
            if self.has_stalled(cutoff()):
                break
        if self._totals and (settled := self._settle(cutoff())):
            yield settled

    def _renew_slots(self, dual: Dual, cutoff: int) -> None:
        """Add the slots that the flows ask for, and drop those that have long been idle."""
        graph, lanes, setting = self.graph, self._lanes, self._setting
        gap = (cutoff - self._totals[-1] / setting.scale) / setting.typical_weight
        least = _FAINT * min(max(gap, 0.01), 1)
        self._idle = np.where(self._point.potential > least / 2, 0, self._idle + 1)
        start = self.save()
        arcs, slots, amounts = start.flows
        is_safe = np.append(np.zeros(graph.sink, bool), True)
        is_safe[lanes.state[np.bincount(slots, amounts, len(lanes.state)) > 1 - least]] = True
        is_leaving = lanes.layout.slot_above[lanes.lanes_of(arcs, slots)] == len(lanes.state)
        leaving = np.flatnonzero(is_leaving & ~is_safe[graph.head[arcs]] & (amounts > least / 4))
        leaving = leaving[np.argsort(slot_keys(lanes.owner[slots[leaving]], leaving))]
        support = kernels.Support(graph.first_arc, graph.head, self.usage, dual.slack, is_safe)
        flows = lanes.owner[slots[leaving]], graph.head[arcs[leaving]], amounts[leaving]
        wanted = np.empty(len(lanes.state) + graph.sink, np.int64)
        wanted = wanted[: kernels.find_wanted(support, *flows, least, wanted)]
        start = start.with_slots(self._idle <= graph_sizes.MOST_IDLE_ROUNDS).plus(wanted)
        self._lanes, self._point, self._idle = start.lay_out(graph, setting.control)

    def _settle(self, cutoff: int) -> Dual | None:
        """Finish by the simplex method, if the graph is small and only a sliver of gap is left."""
        setting, point = self._setting, self._point
        is_sliver = cutoff - self._totals[-1] / setting.scale < _SLIVER * setting.typical_weight
        if not is_sliver or self._lanes.count > graph_sizes.MOST_SIMPLEX_LANES:
            return None
        vertex = solve_relaxed(self._lanes, setting.control)
        if vertex is None:
            return None
        point.flow, point.usage = vertex.flow, vertex.usage
        settled = duals.from_shares(self._lanes, vertex.share, 1.0, setting.scale)
        point.potential = settled.potential[:-1] / (setting.scale * setting.typical_weight)
        return settled

    def has_stalled(self, cutoff: int) -> bool:
        """Whether neither its pace nor the fractional tree suggests the bound will reach this."""
        totals, scale = self._totals, self._setting.scale
        if len(totals) < 3:
            return False
        missing = (cutoff - 1) * scale - totals[-1]
        recent = totals[-1] - totals[-1 - max(2, len(totals) // 3)]
        fractional = (self.usage * self.graph.cost).sum() * scale
        return 3 * recent < missing and fractional < totals[-1] + 2 * missing

    def usage_in(self, subgraph: Graph) -> Reals:
        return self.usage[np.searchsorted(self.graph.arc_ids, subgraph.arc_ids)]

    def save(self) -> WarmStart:
        lanes, point = self._lanes, self._point
        keys, flows = slot_keys(lanes.state, lanes.owner), lanes.list_flows(point.flow)
        return WarmStart(*self._hashes, keys, point.potential, self._idle, flows, point.balance)
