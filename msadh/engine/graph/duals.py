"""Potentials in integers, checked against every arc. Every bound of the graph passes through."""

from dataclasses import dataclass

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.lanes import Lanes
from msadh.engine.kernels import potentials
from msadh.engine.matrix import Flags, Ints, Reals
from msadh.engine.proof import Potentials


@dataclass(frozen=True)
class Dual:
    lanes: Lanes
    potential: Ints
    slack: Ints
    total: int
    scale: int

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)

    @property
    def own_potentials(self) -> Ints:
        return self.potential[self.lanes.layout.own_slots]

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
        return Potentials(ids[lanes.owner[slots]], ids[lanes.state[slots]], self.potential[slots])


def ascended(lanes: Lanes, scale: int, control: Control) -> Dual:
    potential, slack = np.zeros(len(lanes.owner) + 1, np.int64), lanes.graph.cost.copy()
    potentials.ascend(lanes.layout, lanes.state, slack, potential, control.stop)
    return _checked(lanes, potential * scale, scale)


def from_shares(lanes: Lanes, share: Reals, unit: float, scale: int) -> Dual:
    """The shares count in this unit of cost."""
    layout, whole = lanes.layout, np.empty(lanes.count, np.int64)
    distance = np.empty(len(lanes.owner) + 1, np.int64)
    potentials.round_shares(layout, lanes.graph.cost * scale, share, scale * unit, whole, distance)
    potential = np.zeros_like(distance)
    potential[layout.own_slots] = distance[layout.own_slots]
    potentials.lower_potentials(layout, whole, potential)
    return _checked(lanes, potential, scale)


def _checked(lanes: Lanes, potential: Ints, scale: int) -> Dual:
    slack = lanes.graph.cost * scale
    potentials.subtract_drops(lanes.layout, potential, slack)
    if potential[-1] or slack.min() < 0:
        raise AssertionError("the shares of an arc exceed its cost")
    return Dual(lanes, potential, slack, int(potential[lanes.layout.own_slots].sum()), scale)
