"""The cost-splitting bound on a graph: found in floating point, then evaluated in integers.

It is the Lagrangian dual of the multicommodity flow relaxation (Wong 1984). Each arc's cost is
shared among the rows, and the sum of their shortest paths under those shares is a bound. Dual
ascent gives a first one, and primal-dual steps and Chvátal-Gomory cuts improve it. Giving a row a
potential only where its flow needs one is our own.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph import duals, iteration
from msadh.engine.graph.cuts import Cuts
from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.duals import Dual
from msadh.engine.graph.flow_model import solve_relaxed
from msadh.engine.graph.keys import pack_keys
from msadh.engine.graph.lanes import all_slots, lay_out
from msadh.engine.graph.separation import find_cuts
from msadh.engine.graph.warm_start import WarmStart
from msadh.engine.kernels import slots as kernels
from msadh.engine.matrix import Reals, Words
from msadh.thresholds import graph_sizes

# In typical weights.
_SLIVER = 0.02
_FAINT = 0.002
_PATIENCE_AT_ROOT = 4
# Each round is longer than the last, by a quarter of the first.
_MAX_LENGTHENINGS = 16
_SIMPLEX_SECONDS_PER_LANE = 2e-5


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

    def __init__(self, graph: Digraph, setting: Setting, start: WarmStart | None) -> None:
        """Raises MemoryError past the memory limit."""
        self.graph, self._setting, control = graph, setting, setting.control
        self._hashes = setting.state_hashes[graph.state_ids], setting.arc_hashes[graph.arc_ids]
        self._cost = graph.cost / setting.typical_weight
        self._totals: list[int] = []
        self.seconds = 0.0
        """What the last round should have taken."""
        if not control.tuning.bound_rounds:
            start = None
        # Where every state is a terminal there are no other slots, and dual ascent is exact.
        is_plain = len(graph.terminals) == graph.sink
        every = all_slots(graph, len(graph.tail) if is_plain else graph_sizes.MOST_FULL_LANES)
        self._has_all_slots = every is not None
        # Slots are only added between two rounds.
        if every is None and (start is None or control.tuning.bound_rounds < 2):
            every = all_slots(graph, graph_sizes.MOST_ASCENT_LANES)
        self._ascended, self._is_settled = None, False
        if start is None or every is not None:
            own = pack_keys(graph.terminals, graph.terminals)
            self._lanes = lanes = lay_out(graph, own if every is None else every, control)
            self._ascended = dual = duals.ascended(lanes, setting.scale, control)
            self._idle, self.seconds = np.zeros_like(lanes.owner), iteration.seconds_for(lanes, 0)
            potential = dual.potential[:-1] / (setting.scale * setting.typical_weight)
            usage = np.where(dual.slack == 0, 0.9, 0)
            self._point = iteration.Point(potential, np.zeros(lanes.count), usage, np.zeros(0))
        if start is not None:
            start = start.moved_to(graph, *self._hashes, self._cost)
            # A converged dual drives the balance down, but this one has to move again.
            start = start._replace(balance=max(start.balance, iteration.FIRST_BALANCE))
            if every is not None:
                start = start.with_slots(np.isin(start.keys, every)).plus(every)
            self._lanes, self._point, self._idle = start.lay_out(graph, control)
        self._cuts = start.cuts if start else Cuts()
        self._crossings = self._cuts.crossings(graph)

    @property
    def usage(self) -> Reals:
        """How much of each arc the fractional tree uses."""
        return self._point.usage

    def rounds(self, cutoff: Callable[[], int], is_root: bool = False) -> Iterator[Dual]:
        """Dual ascent if there are the slots for it, then primal-dual rounds until they stall.

        A gain at the root serves the whole search, so there it is worth more rounds, and cuts.
        """
        control, dual = self._setting.control, self._ascended
        if dual is not None:
            yield dual
        for number in range(control.tuning.bound_rounds):
            since = number - graph_sizes.ROUNDS_BEFORE_CUTS
            seeks_cuts = control.tuning.odd_cuts and (is_root or self._has_all_slots)
            if since >= 0 and since % 3 == 0 and seeks_cuts:
                self._renew_cuts(self._gap(cutoff()))
            if number and dual is not None and not self._has_all_slots:
                self._renew_slots(dual, self._gap(cutoff()))
            steps = graph_sizes.STEPS_PER_ROUND * (4 + min(number, _MAX_LENGTHENINGS)) // 4
            moving = self._lanes, self._crossings, self._cost, self._point
            dual = self._dual(iteration.run_round(*moving, steps, control))
            self._is_settled = False
            self._totals.append(max([dual.total, *self._totals[-1:]]))
            self.seconds = iteration.seconds_for(self._lanes, steps)
            yield dual
            has_stalled = self._has_stalled(cutoff(), _PATIENCE_AT_ROOT if is_root else 1)
            is_last = has_stalled or number + 1 == control.tuning.bound_rounds
            # Near ties stall first-order steps.
            is_due = (is_last or number % 8 == 3) and self._gap(cutoff()) < _SLIVER
            if is_due and (settled := self.settle(graph_sizes.MOST_SLIVER_LANES)):
                self._totals[-1], dual = max(self._totals[-1], settled.total), settled
                yield settled
            if has_stalled:
                return

    def _dual(self, share: Reals) -> Dual:
        cuts = self._cuts, self._crossings, self._point.values
        return duals.from_shares(
            self._lanes, share, *cuts, self._setting.typical_weight, self._setting.scale
        )

    def _gap(self, cutoff: int) -> float:
        """In typical weights, but no more than one. Noise is judged against this."""
        total = self._totals[-1] / self._setting.scale if self._totals else 0
        return min(max((cutoff - total) / self._setting.typical_weight, 0.01), 1)

    def _renew_cuts(self, gap: float) -> None:
        point = self._point
        new = find_cuts(self._lanes, point.potential, point.flow, point.usage, gap)
        if len(new.cut):
            point.balance = max(point.balance, gap * iteration.FIRST_BALANCE)
        self._cuts = self._cuts.only(point.values > 0).plus(new)
        point.values = np.append(point.values[point.values > 0], np.zeros(len(new.needs)))
        self._crossings = self._cuts.crossings(self.graph)

    def _renew_slots(self, dual: Dual, gap: float) -> None:
        """Add the slots that the flows ask for, and drop those that have long been idle."""
        graph, lanes, setting = self.graph, self._lanes, self._setting
        least = _FAINT * gap
        self._idle = np.where(self._point.potential > least / 2, 0, self._idle + 1)
        start = self.save()
        arcs, slots, amounts = start.flows
        is_safe = np.append(np.zeros(graph.sink, bool), True)
        is_safe[lanes.state[np.bincount(slots, amounts, len(lanes.state)) > 1 - least]] = True
        is_leaving = lanes.layout.slot_above[lanes.lanes_of(arcs, slots)] == len(lanes.state)
        leaving = np.flatnonzero(is_leaving & ~is_safe[graph.head[arcs]] & (amounts > least / 4))
        leaving = leaving[np.argsort(pack_keys(lanes.owner[slots[leaving]], leaving))]
        support = kernels.FractionalTree(
            graph.first_arc, graph.head, self.usage, dual.slack, is_safe
        )
        flows = lanes.owner[slots[leaving]], graph.head[arcs[leaving]], amounts[leaving]
        wanted = np.empty(len(lanes.state) + graph.sink, np.int64)
        wanted = wanted[: kernels.find_wanted(support, *flows, least, wanted)]
        start = start.with_slots(self._idle <= graph_sizes.MOST_IDLE_ROUNDS).plus(wanted)
        self._lanes, self._point, self._idle = start.lay_out(graph, setting.control)

    def settle(self, most_lanes: int) -> Dual | None:
        """Finish by the simplex method, if the graph is small. Its tree does not mix ties."""
        setting, point = self._setting, self._point
        # Only the lanes that share an arc make it hard.
        size = max(1, self._lanes.count + len(self._crossings.arcs) - len(self._cost))
        if self._is_settled or size > most_lanes:
            return None
        self._is_settled, self.seconds = True, 2e-3 + _SIMPLEX_SECONDS_PER_LANE * size
        vertex = solve_relaxed(self._lanes, self._crossings, setting.control)
        if vertex is None:
            return None
        point.flow, point.usage = vertex.flow, vertex.usage
        point.values = vertex.values / setting.typical_weight
        settled = self._dual(vertex.share / setting.typical_weight)
        point.potential = settled.potential[:-1] / (setting.scale * setting.typical_weight)
        return settled

    def _has_stalled(self, cutoff: int, patience: int) -> bool:
        """Whether neither its pace nor the fractional tree suggests the bound will reach this."""
        totals, scale = self._totals, self._setting.scale
        if len(totals) < 2 + patience:
            return False
        missing = (cutoff - 1) * scale - totals[-1]
        recent = totals[-1] - totals[-1 - max(2, len(totals) // 3)]
        fractional = (self.usage * self.graph.cost).sum() * scale
        return 3 * patience * recent < missing and fractional < totals[-1] + 2 * missing

    def usage_in(self, subgraph: Digraph) -> Reals:
        return self.usage[np.searchsorted(self.graph.arc_ids, subgraph.arc_ids)]

    def save(self) -> WarmStart:
        lanes, point = self._lanes, self._point
        keys, flows = pack_keys(lanes.state, lanes.owner), lanes.list_flows(point.flow)
        return WarmStart(
            *self._hashes,
            keys,
            point.potential,
            self._idle,
            flows,
            point.usage,
            self._cuts,
            point.values,
            point.balance,
        )
