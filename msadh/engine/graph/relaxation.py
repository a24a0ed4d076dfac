"""The cost-splitting bound on a graph: found in floating point, then evaluated in integers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.digraph import Graph
from msadh.engine.graph.flow_model import solve_relaxed
from msadh.engine.graph.iteration import Iteration
from msadh.engine.graph.lanes import lay_out
from msadh.engine.graph.warm_start import Keyed, WarmStart
from msadh.engine.kernels import potentials
from msadh.engine.matrix import Flags, Ints, Reals, Words
from msadh.engine.proof import Potentials
from msadh.thresholds import graph_sizes

FLOWING = 0.02
"""Less usage than this is noise."""
# In typical weights.
_SLIVER = 0.02


class Setting(NamedTuple):
    """What all subgraphs of one ancestor graph share."""

    state_keys: Words
    arc_keys: Words
    typical_weight: float
    scale: int
    """Potentials count in units of 1 / scale."""
    control: Control


@dataclass(frozen=True)
class Dual:
    """Potentials that were checked against every arc."""

    potential: Ints
    slack: Ints
    total: int
    scale: int

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)

    def surviving_arcs(self, graph: Graph, cutoff: int) -> Flags:
        """A tree costs the total plus its arcs' slack, and each arc lies on a terminal's path."""
        below, above = graph.distances(self.slack)
        through = below[graph.tail] + self.slack + above[graph.head]
        return through <= (cutoff - 1) * self.scale - self.total


class Relaxation:
    def __init__(self, graph: Graph, setting: Setting) -> None:
        """Raises MemoryError past the memory limit."""
        self.graph, self._setting = graph, setting
        self._lanes = lanes = lay_out(graph, setting.control)
        keys = setting.state_keys[graph.state_ids], setting.arc_keys[graph.arc_ids]
        self._keyed = Keyed(lanes, *keys)
        self._iteration = Iteration(lanes, graph.cost / setting.typical_weight, setting.control)
        self._point = self._iteration.point
        self._totals: list[int] = []
        self.seconds_per_round = self._iteration.seconds_per_round
        self.usage = self._point.usage
        """How much of each arc the fractional tree uses."""

    def rounds(self, start: WarmStart | None, cutoff: Callable[[], int]) -> Iterator[Dual]:
        """Dual ascent, then primal-dual rounds from it or from the start, until they stall."""
        control = self._setting.control
        yield self._ascend()
        if start is not None:
            self._point.potential[:-1], self._point.flow[:] = self._keyed.restore(start)
            # A converged dual drives the balance down, but this one has to move again.
            self._iteration.balance = max(start.balance, 1.0)
        for _ in range(control.tuning.bound_rounds):
            control.check()
            self._iteration.run_round()
            dual = self._round_shares()
            self._totals.append(max([dual.total, *self._totals[-1:]]))
            yield dual
            if self.has_stalled(cutoff()):
                break
        if self._totals and (settled := self._settle(cutoff())):
            yield settled

    def _settle(self, cutoff: int) -> Dual | None:
        """Finish by the simplex method, if the graph is small and only a sliver of gap is left."""
        setting, point = self._setting, self._point
        is_sliver = cutoff - self._totals[-1] / setting.scale < _SLIVER * setting.typical_weight
        if not is_sliver or self._lanes.count > graph_sizes.MOST_SIMPLEX_LANES:
            return None
        vertex = solve_relaxed(self._lanes, setting.control)
        if vertex is None:
            return None
        point.usage[:], point.flow[:] = vertex.usage, vertex.flow
        point.share[:] = vertex.share / setting.typical_weight
        settled = self._round_shares()
        point.potential[:] = settled.potential / (setting.scale * setting.typical_weight)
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

    def _ascend(self) -> Dual:
        lanes, setting = self._lanes, self._setting
        potential, slack = np.zeros(len(lanes.owner) + 1, np.int64), self.graph.cost.copy()
        potentials.ascend(lanes.layout, lanes.state, slack, potential, setting.control.stop)
        self.usage[:] = np.where(slack == 0, 0.9, 0)
        self._point.potential[:] = potential / setting.typical_weight
        return self._checked(potential * setting.scale)

    def _round_shares(self) -> Dual:
        setting, layout = self._setting, self._lanes.layout
        whole = np.empty(self._lanes.count, np.int64)
        distance = np.empty(len(self._lanes.owner) + 1, np.int64)
        cost, factor = self.graph.cost * setting.scale, setting.scale * setting.typical_weight
        potentials.round_shares(layout, cost, self._point.share, factor, whole, distance)
        potential = np.zeros_like(distance)
        potential[layout.own_slots] = distance[layout.own_slots]
        potentials.lower_potentials(layout, whole, potential)
        return self._checked(potential)

    def _checked(self, potential: Ints) -> Dual:
        """Every bound of the graph route passes through here."""
        layout, scale = self._lanes.layout, self._setting.scale
        slack = self.graph.cost * scale
        potentials.subtract_drops(layout, potential, slack)
        if potential[-1] or slack.min() < 0:
            raise AssertionError("the shares of an arc exceed its cost")
        return Dual(potential, slack, int(potential[layout.own_slots].sum()), scale)

    def record(self, dual: Dual) -> Potentials | None:
        """The potentials for a certificate, if one is wanted."""
        if not self._setting.control.certify:
            return None
        slots, ids = np.flatnonzero(dual.potential), self.graph.state_ids
        owners, states = ids[self._lanes.owner[slots]], ids[self._lanes.state[slots]]
        return Potentials(owners, states, dual.potential[slots])

    def own_potentials(self, dual: Dual) -> Ints:
        return dual.potential[self._lanes.layout.own_slots]

    def state_potentials(self) -> Reals:
        """For each state, the sum of its potentials in the iterate, in units of cost."""
        sums = np.bincount(self._lanes.state, self._point.potential[:-1], self.graph.sink)
        return np.multiply(sums, self._setting.typical_weight)

    def usage_in(self, subgraph: Graph) -> Reals:
        return self.usage[np.searchsorted(self.graph.arc_ids, subgraph.arc_ids)]

    def save(self, new_terminal: int | None = None) -> WarmStart:
        point, balance = self._point, self._iteration.balance
        return self._keyed.save(point.potential[:-1], point.flow, balance, new_terminal)
