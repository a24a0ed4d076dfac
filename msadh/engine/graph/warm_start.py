"""Carry an iterate to other slots, or to another graph.

Hashes name states and arcs in any graph. A clash of two only gives a poorer start.
"""

from typing import NamedTuple, Self

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.cuts import Cuts
from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.iteration import Point
from msadh.engine.graph.keys import firsts, pack_keys, split_keys
from msadh.engine.graph.lanes import Lanes, lay_out
from msadh.engine.kernels import slots as kernels
from msadh.engine.kernels.layout import Flows, match_keys
from msadh.engine.matrix import Flags, Ints, Reals, Words

_MIX = np.uint64(0x9E3779B97F4A7C15)


def pair_keys(first: Words, second: Words) -> Words:
    mixed = first * _MIX + second
    return mixed ^ mixed >> np.uint64(31)


class WarmStart(NamedTuple):
    state_hashes: Words
    arc_hashes: Words
    keys: Ints
    potential: Reals
    idle: Ints
    """For each slot, how many rounds it has been without a potential."""
    flows: Flows
    usage: Reals
    cuts: Cuts
    values: Reals
    balance: float

    def with_slots(self, is_kept: Flags) -> Self:
        number = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
        return self._replace(
            keys=self.keys[is_kept],
            potential=self.potential[is_kept],
            idle=self.idle[is_kept],
            flows=_possible(self.flows._replace(slots=number[self.flows.slots])),
        )

    def plus(self, keys: Ints, potential: Reals | None = None) -> Self:
        """Of two slots with one key, the earlier will count."""
        added = np.zeros(len(keys)) if potential is None else potential
        return self._replace(
            keys=np.append(self.keys, keys),
            potential=np.append(self.potential, added),
            idle=np.append(self.idle, np.zeros_like(keys)),
        )

    def with_terminal(self, graph: Digraph, terminal: int) -> Self:
        """A state that is about to become a terminal takes over the paths through it."""
        states, owners = split_keys(self.keys)
        # Cut each potential at its level there: the shares, and so the bound, stay the same.
        level = np.zeros(graph.sink)
        level[owners[states == terminal]] = self.potential[states == terminal]
        lower = np.minimum(self.potential, level[owners])
        lower[states < terminal] = 0
        arcs, slots, amounts = self.flows
        is_leaving = graph.tail[arcs] == terminal
        busiest = np.bincount(owners[slots[is_leaving]], amounts[is_leaving], 1).argmax()
        copied = np.flatnonzero((owners[slots] == busiest) & (graph.tail[arcs] >= terminal))
        taken = np.bincount(states, lower, graph.sink).astype(float)
        reached = np.union1d(np.flatnonzero(taken), graph.tail[arcs[copied]])
        own = len(self.keys) + np.searchsorted(reached, graph.tail[arcs[copied]])
        flows = Flows(
            np.append(arcs, arcs[copied]),
            np.append(slots, own),
            np.append(amounts, amounts[copied]),
        )
        left = np.maximum(self.potential - level[owners], 0)
        start = self._replace(potential=left, flows=flows)
        return start.plus(pack_keys(reached, np.full_like(reached, terminal)), taken[reached])

    def moved_to(self, graph: Digraph, state_hashes: Words, arc_hashes: Words, cost: Reals) -> Self:
        new_state = _places(self.state_hashes, state_hashes)
        states, owners = (new_state[column] for column in split_keys(self.keys))
        new_arc, usage = _places(self.arc_hashes, arc_hashes), np.zeros(len(cost) + 1)
        usage[new_arc] = self.usage
        has_cut = self.cuts.has_all(graph.is_terminal[new_state])
        start = self._replace(
            state_hashes=state_hashes,
            arc_hashes=arc_hashes,
            keys=pack_keys(states, owners),
            flows=self.flows._replace(arcs=new_arc[self.flows.arcs]),
            usage=usage[:-1],
            cuts=self.cuts.only(has_cut).renumbered(new_state),
            values=self.values[has_cut],
        ).with_slots((states >= 0) & graph.is_terminal[owners])
        is_new = np.ones(graph.sink + 1, bool)
        is_new[new_state] = is_new[-1] = False
        return start._extended(graph, cost, is_new) if is_new.any() else start

    def _extended(self, graph: Digraph, cost: Reals, is_new: Flags) -> Self:
        arcs = np.flatnonzero(is_new[graph.head])
        heads, arcs = split_keys(np.sort(pack_keys(graph.head[arcs], arcs)))
        order = np.argsort(self.keys, kind="stable")
        states, owners = split_keys(self.keys[order])
        old = kernels.HeldPotentials(firsts(states, graph.sink), owners, self.potential[order])
        arcs_in, room = (firsts(heads, graph.sink), graph.tail[arcs], cost[arcs]), len(order) + 1
        while True:
            room *= 2
            new = kernels.HeldPotentials(
                np.zeros_like(old.first), np.empty(room, np.int64), np.empty(room)
            )
            if kernels.extend(*arcs_in, old, new):
                break
        states = np.repeat(np.arange(graph.sink), np.diff(new.first))
        slots = np.flatnonzero(is_new[states])
        start = self._replace(cuts=self.cuts.flooded(graph, is_new))
        return start.plus(pack_keys(states[slots], new.owner[slots]), new.potential[slots])

    def lay_out(self, graph: Digraph, control: Control) -> tuple[Lanes, Point, Ints]:
        """Also each slot's idle rounds."""
        start = self.plus(pack_keys(graph.terminals, graph.terminals))
        order = np.argsort(start.keys, kind="stable")
        is_first = np.diff(start.keys[order], prepend=-1) > 0
        number, kept = np.empty_like(order), order[is_first]
        number[order] = np.cumsum(is_first) - 1
        lanes = lay_out(graph, start.keys[kept], control)
        flow, usage = np.zeros(lanes.count), self.usage.copy()
        point = Point(start.potential[kept], flow, usage, self.values, self.balance)
        arcs, slots, amounts = self.flows
        is_sound = lanes.state[number[slots]] == graph.tail[arcs]
        point.flow[lanes.lanes_of(arcs, number[slots])[is_sound]] = amounts[is_sound]
        return lanes, point, start.idle[kept]


def _possible(flows: Flows) -> Flows:
    kept = np.flatnonzero((flows.arcs >= 0) & (flows.slots >= 0))
    return Flows(flows.arcs[kept], flows.slots[kept], flows.amounts[kept])


def _places(old: Words, new: Words) -> Ints:
    places = np.empty(len(old), np.int64)
    match_keys(old, new, np.zeros(2 << len(new).bit_length(), np.int32), places)
    return places
