"""The cost-splitting bound on a graph: found in floating point, then evaluated in integers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph import Graph
from msadh.engine.kernels import potentials, primal_dual
from msadh.engine.lanes import lay_out
from msadh.engine.matrix import Flags, Ints, Reals, Words
from msadh.engine.proof import Potentials

STEPS_PER_ROUND = 40
_LANES_PER_THREAD = 6000
_SECONDS_PER_LANE = 3e-9
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Setting(NamedTuple):
    """What all subgraphs of one ancestor graph share."""

    state_keys: Words
    arc_keys: Words
    """Hashes that name a state or an arc in any graph of the same matrix."""
    typical_weight: float
    scale: int
    """Potentials count in units of 1 / scale."""
    control: Control


class WarmStart(NamedTuple):
    """The positive values of an iterate, under sorted keys."""

    slot_keys: Words
    potentials: Reals
    lane_keys: Words
    flows: Reals
    balance: float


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


def pair_keys(first: Words, second: Words) -> Words:
    mixed = first * _MIX + second
    return mixed ^ mixed >> np.uint64(31)


class Relaxation:
    def __init__(self, graph: Graph, setting: Setting) -> None:
        """Raises MemoryError past the memory limit."""
        self.graph, self._setting = graph, setting
        self._lanes = lanes = lay_out(graph, setting.control)
        self._layout, self._owner, self._state_of = lanes.layout, lanes.owner, lanes.state
        self.num_lanes = lanes.count
        first_slot, first_lane = lanes.layout.first_slot, lanes.layout.first_lane
        counts = np.diff(first_slot)
        self._iterate = self._first_iterate(counts)
        self._balance, self._age, self._steps = BAL, -1, 0
        self._first_move = self._last_move = 0.0

        threads = max(1, min(setting.control.threads, self.num_lanes // _LANES_PER_THREAD))
        effort = first_lane[graph.first_arc[:-1]] + 3 * graph.first_arc[:-1] + first_slot[:-1]
        self._cuts = np.searchsorted(effort, np.arange(threads + 1) * effort[-1] // threads)
        self._iterate = self._iterate._replace(inflow=np.zeros((threads, len(self._owner) + 9)))
        self.seconds_per_round = 2e-4 + STEPS_PER_ROUND * _SECONDS_PER_LANE * effort[-1] / threads

    def _first_iterate(self, counts: Ints) -> primal_dual.Iterate:
        graph, slots, lanes = self.graph, len(self._owner) + 1, self.num_lanes
        supply = np.zeros(slots)
        supply[self._layout.own_slots] = 1
        flow_step = 0.5 * np.maximum(counts, 1.0) ** ALPHA
        lane_step = np.repeat(flow_step[graph.tail], counts[graph.tail])
        load = np.bincount(self._layout.slot_above, lane_step, slots)[:-1]
        load += (flow_step * np.diff(graph.first_arc))[self._state_of]
        return primal_dual.Iterate(
            cost=graph.cost / self._setting.typical_weight,
            supply=supply,
            flow_step=flow_step,
            potential_step=0.5 / load,
            flow=np.zeros(lanes),
            flow_anchor=np.zeros(lanes),
            potential=np.zeros(slots),
            potential_anchor=np.zeros(slots),
            share=np.zeros(lanes),
            usage=np.zeros(len(graph.tail)),
            is_busy=np.ones(len(graph.tail), bool),
            inflow=np.zeros((1, 1)),
        )

    @property
    def usage(self) -> Reals:
        """How much of each arc the fractional tree uses."""
        return self._iterate.usage

    def ascend(self) -> Dual:
        """Dual ascent. `usage` then marks the arcs that it paid for in full."""
        potential, slack = np.zeros(len(self._owner) + 1, np.int64), self.graph.cost.copy()
        potentials.ascend(
            self._layout, self._state_of, slack, potential, self._setting.control.stop
        )
        self.usage[:] = np.where(slack == 0, 0.9, 0)
        self._iterate.potential[:] = ASC * potential / self._setting.typical_weight
        return self._checked(potential * self._setting.scale)

    def improve(self) -> Dual:
        """One round of primal-dual steps."""
        if self._age < 0:
            self._step(1)
            self._first_move = self._last_move = self._step(1)
        move = self._step(STEPS_PER_ROUND)
        has_turned = self._last_move < move < 0.8 * self._first_move
        if move < 0.2 * self._first_move or has_turned or self._age > 0.36 * self._steps:
            self._restart()
        self._last_move = move

        setting, own_slots = self._setting, self._layout.own_slots
        whole = np.empty(self.num_lanes, np.int64)
        distance = np.empty(len(self._owner) + 1, np.int64)
        cost, factor = self.graph.cost * setting.scale, setting.scale * setting.typical_weight
        potentials.round_shares(self._layout, cost, self._iterate.share, factor, whole, distance)
        potential = np.zeros_like(distance)
        potential[own_slots] = distance[own_slots]
        potentials.lower_potentials(self._layout, whole, potential)
        return self._checked(potential)

    def _step(self, steps: int) -> float:
        arrivals, most = np.zeros(1, np.int64), len(self._layout.own_slots)
        common = self._layout, self._iterate, self._balance, self._age, steps, self._cuts
        moves = self._setting.control.in_parallel(
            lambda thread: primal_dual.take_steps(*common, thread, arrivals, np.empty(most + 8)),
            len(self._cuts) - 1,
        )
        self._age += steps
        self._steps += steps
        return sum(moves) ** 0.5

    def _restart(self) -> None:
        """Anchor afresh, and favour the side that had further to go."""
        iterate = self._iterate
        by_arc = np.add.reduceat(
            (iterate.flow - iterate.flow_anchor) ** 2, self._layout.first_lane[:-1]
        )
        primal = (by_arc / iterate.flow_step[self.graph.tail]).sum()
        dual = (
            (iterate.potential - iterate.potential_anchor)[:-1] ** 2 / iterate.potential_step
        ).sum()
        if min(primal, dual) > 1e-20:
            self._balance = min(
                max(self._balance ** (1 - SMOOTH) * (dual / primal) ** (SMOOTH / 2), LO), HI
            )
        self._age = -1

    def _checked(self, potential: Ints) -> Dual:
        """Every bound of the graph route passes through here."""
        slack = self.graph.cost * self._setting.scale
        potentials.subtract_drops(self._layout, potential, slack)
        if potential[-1] or slack.min() < 0:
            raise AssertionError("the shares of an arc exceed its cost")
        total = int(potential[self._layout.own_slots].sum())
        return Dual(potential, slack, total, self._setting.scale)

    def record(self, dual: Dual) -> Potentials | None:
        """The potentials for a certificate, if one is wanted."""
        if not self._setting.control.certify:
            return None
        slots, ids = np.flatnonzero(dual.potential), self.graph.state_ids
        return Potentials(
            ids[self._owner[slots]], ids[self._state_of[slots]], dual.potential[slots]
        )

    def own_potentials(self, dual: Dual) -> Ints:
        return dual.potential[self._layout.own_slots]

    def state_potentials(self) -> Reals:
        """For each state, the sum of its potentials in the iterate, in units of cost."""
        sums = np.bincount(self._state_of, self._iterate.potential[:-1], self.graph.sink)
        return sums * self._setting.typical_weight

    def save(self, new_terminal: int | None = None) -> WarmStart:
        """The iterate. A state about to become a terminal takes over the paths through it."""
        keys = self._setting.state_keys[self.graph.state_ids]
        potential = np.maximum(self._iterate.potential[:-1], 0)
        states, owners = self._state_of, self._owner
        lanes = np.flatnonzero(self._iterate.flow > 1e-9)
        arcs, slots = (column[lanes] for column in self._lanes.arcs_and_slots())
        flows, lane_owners = self._iterate.flow[lanes], owners[slots]
        if new_terminal is not None:
            level = np.zeros(self.graph.sink)
            level[owners[states == new_terminal]] = potential[states == new_terminal]
            lower = np.minimum(potential, level[owners])
            potential = np.concatenate([potential - lower, np.bincount(states, lower)])
            owners = np.concatenate([owners, np.full(self.graph.sink, new_terminal)])
            states = np.concatenate([states, np.arange(self.graph.sink)])
            is_leaving = self.graph.tail[arcs] == new_terminal
            busiest = np.bincount(lane_owners[is_leaving], flows[is_leaving], 1).argmax()
            lane_copies = np.flatnonzero(lane_owners == busiest)
            arcs, flows = np.append(arcs, arcs[lane_copies]), np.append(flows, flows[lane_copies])
            lane_owners = np.append(lane_owners, np.full(len(lane_copies), new_terminal))
        slots = np.flatnonzero(potential)
        slot_keys = pair_keys(keys[states[slots]], keys[owners[slots]])
        lane_keys = pair_keys(self._setting.arc_keys[self.graph.arc_ids[arcs]], keys[lane_owners])
        return WarmStart(
            *_by_key(slot_keys, potential[slots]), *_by_key(lane_keys, flows), self._balance
        )

    def resume(self, start: WarmStart) -> None:
        keys = self._setting.state_keys[self.graph.state_ids]
        slot_keys = pair_keys(keys[self._state_of], keys[self._owner])
        self._iterate.potential[:-1] = _look_up(start.slot_keys, start.potentials, slot_keys)
        arcs, slots = self._lanes.arcs_and_slots()
        arc_keys = self._setting.arc_keys[self.graph.arc_ids]
        lane_keys = pair_keys(arc_keys[arcs], keys[self._owner[slots]])
        self._iterate.flow[:] = _look_up(start.lane_keys, start.flows, lane_keys)
        self._balance = max(start.balance, _e("RES", 1))


def _by_key(keys: Words, values: Reals) -> tuple[Words, Reals]:
    order = np.argsort(keys, kind="stable")
    return keys[order], values[order]


def _look_up(keys: Words, values: Reals, wanted: Words) -> Reals:
    if not len(keys):
        return np.zeros(len(wanted))
    places = np.searchsorted(keys[:-1], wanted)
    return np.where(keys[places] == wanted, values[places], 0.0)


import os


def _e(n, d):
    return float(os.environ.get(n, d))


BAL, ALPHA, ASC, SMOOTH, LO, HI = (
    _e("BAL", 3),
    _e("ALPHA", 0),
    _e("ASC", 1),
    _e("SMOOTH", 0.3),
    _e("LO", 0.01),
    _e("HI", 100),
)
