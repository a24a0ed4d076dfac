"""Potentials in integers, checked against every arc. Every bound of the graph passes through.

Shares of the arcs' costs are rounded down, and each row's shortest path under its shares gives its
potentials. That is a feasible point of the Lagrangian dual (Wong 1984) whatever the floating point
did, so an error there can weaken a bound but not falsify it.
"""

from dataclasses import dataclass

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.cuts import Crossings, Cuts
from msadh.engine.graph.keys import firsts, split_keys
from msadh.engine.graph.lanes import Lanes
from msadh.engine.kernels import potentials
from msadh.engine.matrix import Flags, Ints, Reals
from msadh.engine.proof import Cut, Potentials


@dataclass(frozen=True)
class Dual:
    lanes: Lanes
    potential: Ints
    cuts: Cuts
    values: Ints
    slack: Ints
    total: int
    scale: int

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)

    def total_of(self, terminals: Ints) -> int:
        """What these terminals, and the cuts among them, prove on their own."""
        graph, cuts = self.lanes.graph, self.cuts
        own = self.lanes.layout.own_slots[np.searchsorted(graph.terminals, terminals)]
        is_among = np.zeros(graph.sink, bool)
        is_among[terminals] = True
        return int(self.potential[own].sum() + (cuts.needs * self.values) @ cuts.has_all(is_among))

    def state_potentials(self) -> Reals:
        """For each state, the sum of its potentials, in units of cost."""
        sums = np.bincount(self.lanes.state, self.potential[:-1], self.lanes.graph.sink)
        return np.divide(sums, self.scale)

    def surviving_arcs(self, cutoff: int) -> Flags:
        """A tree costs the total plus its arcs' slack, and each arc lies on a terminal's path."""
        graph = self.lanes.graph
        below, above = graph.distances(self.slack)
        through = below[graph.tail] + self.slack + above[graph.head]
        return through <= (cutoff - 1) * self.scale - self.total

    def record(self) -> Potentials:
        """For a certificate."""
        lanes, slots = self.lanes, np.flatnonzero(self.potential)
        ids = lanes.graph.state_ids
        cuts = self.cuts.only(self.values > 0)
        moats, states = split_keys(cuts.members)
        members = np.split(ids[states], firsts(moats, len(cuts.cut))[1:-1])
        recorded = [Cut(value, []) for value in self.values[self.values > 0].tolist()]
        for cut, terminal, moat in zip(cuts.cut, ids[cuts.terminal], members, strict=False):
            recorded[cut].moats.append(np.append(terminal, moat[moat != terminal]))
        owners, values = ids[lanes.owner[slots]], self.potential[slots]
        return Potentials(owners, ids[lanes.state[slots]], values, recorded)


def ascended(lanes: Lanes, scale: int, control: Control) -> Dual:
    potential, slack = np.zeros(len(lanes.owner) + 1, np.int64), lanes.graph.cost.copy()
    potentials.ascend(lanes.layout, lanes.state, slack, potential, control.stop)
    nothing = np.zeros(0, np.int64)
    return _checked(lanes, potential * scale, Cuts(), nothing, lanes.graph.cost * scale, scale)


def from_shares(
    lanes: Lanes,
    share: Reals,
    cuts: Cuts,
    crossings: Crossings,
    values: Reals,
    unit: float,
    scale: int,
) -> Dual:
    """The shares and the cuts' values count in this unit of cost."""
    layout, cost = lanes.layout, lanes.graph.cost * scale
    whole_values = _fitted(np.maximum(values, 0) * (scale * unit), crossings, cost)
    np.subtract.at(cost, crossings.arcs, whole_values[crossings.cuts])
    whole, distance = np.empty(lanes.count, np.int64), np.empty(len(lanes.owner) + 1, np.int64)
    potentials.round_shares(layout, cost, share, scale * unit, whole, distance)
    potential = np.zeros_like(distance)
    potential[layout.own_slots] = distance[layout.own_slots]
    potentials.lower_potentials(layout, whole, potential)
    return _checked(lanes, potential, cuts, whole_values, cost, scale)


def _fitted(values: Reals, crossings: Crossings, cost: Ints) -> Ints:
    """Whole values, lowered until together they fit each arc's cost."""
    arcs, cuts, _ = crossings
    taken, share = np.bincount(arcs, values[cuts])[arcs], np.full(len(values), np.inf)
    np.minimum.at(share, cuts, cost[arcs] / (taken + 1e-9))
    # A cut that no arc leaves has no tree, and the other steps see that.
    share[np.isinf(share)] = 0
    return (values * np.minimum(share * (1 - 1e-12), 1)).astype(np.int64)


def _checked(
    lanes: Lanes, potential: Ints, cuts: Cuts, values: Ints, slack: Ints, scale: int
) -> Dual:
    """`slack` starts as what the cuts leave of each arc's cost."""
    potentials.subtract_drops(lanes.layout, potential, slack)
    if potential[-1] or slack.min() < 0:
        raise AssertionError("the shares of an arc exceed its cost")
    total = int(potential[lanes.layout.own_slots].sum() + cuts.needs @ values)
    return Dual(lanes, potential, cuts, values, slack, total, scale)
