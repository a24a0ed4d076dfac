"""Carry an iterate from one graph to another, by hashes that name states and arcs in any graph.

A clash of hashes only gives a poorer start.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.graph.lanes import Lanes
from msadh.engine.matrix import Reals, Words

_MIX = np.uint64(0x9E3779B97F4A7C15)


def pair_keys(first: Words, second: Words) -> Words:
    mixed = first * _MIX + second
    return mixed ^ mixed >> np.uint64(31)


class _Sparse(NamedTuple):
    keys: Words
    values: Reals

    @classmethod
    def of(cls, keys: Words, values: Reals) -> "_Sparse":
        order = np.argsort(keys, kind="stable")
        return cls(keys[order], values[order])

    def look_up(self, wanted: Words) -> Reals:
        if not len(self.keys):
            return np.zeros(len(wanted))
        places = np.searchsorted(self.keys[:-1], wanted)
        return np.where(self.keys[places] == wanted, self.values[places], 0.0)


class WarmStart(NamedTuple):
    potentials: _Sparse
    flows: _Sparse
    balance: float


class Keyed(NamedTuple):
    """A graph's lanes, with the hash of each of its states and arcs."""

    lanes: Lanes
    state_keys: Words
    arc_keys: Words

    def save(
        self, potential: Reals, flow: Reals, balance: float, new_terminal: int | None
    ) -> WarmStart:
        """A state that is about to become a terminal takes over the paths through it."""
        graph, states, owners = self.lanes.graph, self.lanes.state, self.lanes.owner
        potential, flowing = np.maximum(potential, 0), np.flatnonzero(flow > 1e-9)
        arcs, slots = (column[flowing] for column in self.lanes.arcs_and_slots())
        flow, senders = flow[flowing], owners[slots]
        if new_terminal is not None:
            # Cut each potential at its level there: the shares, and so the bound, stay the same.
            level = np.zeros(graph.sink)
            level[owners[states == new_terminal]] = potential[states == new_terminal]
            lower = np.minimum(potential, level[owners])
            potential = np.concatenate([potential - lower, np.bincount(states, lower)])
            owners = np.concatenate([owners, np.full(graph.sink, new_terminal)])
            states = np.concatenate([states, np.arange(graph.sink)])
            is_leaving = graph.tail[arcs] == new_terminal
            busiest = np.bincount(senders[is_leaving], flow[is_leaving], 1).argmax()
            copied = np.flatnonzero(senders == busiest)
            arcs, flow = np.append(arcs, arcs[copied]), np.append(flow, flow[copied])
            senders = np.append(senders, np.full(len(copied), new_terminal))
        keys, slots = self.state_keys, np.flatnonzero(potential)
        return WarmStart(
            _Sparse.of(pair_keys(keys[states[slots]], keys[owners[slots]]), potential[slots]),
            _Sparse.of(pair_keys(self.arc_keys[arcs], keys[senders]), flow),
            balance,
        )

    def restore(self, start: WarmStart) -> tuple[Reals, Reals]:
        """The potentials and the flows."""
        owner_keys = self.state_keys[self.lanes.owner]
        arcs, slots = self.lanes.arcs_and_slots()
        return (
            start.potentials.look_up(pair_keys(self.state_keys[self.lanes.state], owner_keys)),
            start.flows.look_up(pair_keys(self.arc_keys[arcs], owner_keys[slots])),
        )
