"""A Steiner problem on an acyclic graph: every terminal needs a path to the sink.

The certificate checker simplifies by the same rules, so they are part of the format.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msadh.engine.kernels import paths
from msadh.engine.matrix import Flags, Ints, Reals

FAR = 1 << 61


@dataclass(frozen=True)
class Digraph:
    """Arcs are sorted by tail and lead to higher numbers. The last state is the sink."""

    tail: Ints
    head: Ints
    cost: Ints
    is_terminal: Flags
    state_ids: Ints
    """Each state's number in the whole graph."""
    arc_ids: Ints

    @property
    def sink(self) -> int:
        return len(self.is_terminal) - 1

    @cached_property
    def first_arc(self) -> Ints:
        return np.searchsorted(self.tail, np.arange(self.sink + 2))

    @cached_property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.is_terminal)

    def distances(self, length: Ints) -> tuple[Ints, Ints]:
        """For each state, its distance from the nearest terminal, and to the sink."""
        return _distances(self.tail, self.head, length, self.is_terminal)

    def simplify(
        self, keep: Flags | None = None, is_terminal: Flags | None = None
    ) -> "Digraph | None":
        """The kept arcs, less those that no cheapest tree needs; None if there is no tree."""
        is_terminal = self.is_terminal if is_terminal is None else is_terminal
        arcs = np.arange(len(self.tail)) if keep is None else np.flatnonzero(keep)
        tail, head, cost = self.tail[arcs], self.head[arcs], self.cost[arcs]
        # A terminal is in every tree, so reaching one is as good as reaching the sink.
        head[is_terminal[head]] = self.sink
        exits = np.flatnonzero(head == self.sink)
        exits = exits[np.lexsort((cost[exits], tail[exits]))]
        exits = exits[np.unique(tail[exits], return_index=True)[1]]
        exit_cost = np.full(self.sink, FAR)
        exit_cost[tail[exits]] = cost[exits]
        is_kept = cost < exit_cost[tail]
        is_kept[exits] = True

        below, above = _distances(tail, head, np.where(is_kept, 0, FAR), is_terminal)
        if above[is_terminal].any():
            return None
        is_kept &= (below[tail] == 0) & (above[head] == 0)
        whole = Digraph(tail, head, cost, is_terminal, self.state_ids, self.arc_ids[arcs])
        return whole._on_arcs(np.flatnonzero(is_kept))

    def _on_arcs(self, arcs: Ints) -> "Digraph":
        tail, head = self.tail[arcs], self.head[arcs]
        is_new = np.diff(tail, prepend=-1) > 0
        states = np.append(tail[is_new], self.sink)
        return Digraph(
            np.cumsum(is_new) - 1,
            np.searchsorted(states, head),
            self.cost[arcs],
            self.is_terminal[states],
            self.state_ids[states],
            self.arc_ids[arcs],
        )

    def parts(self) -> list["Digraph"]:
        """The parts that share only the sink, smallest first. Lone terminals make one part."""
        part, is_inner = np.arange(self.sink), self.head != self.sink
        paths.join_parts(self.tail[is_inner], self.head[is_inner], part)
        is_lone = np.bincount(part[self.terminals], minlength=self.sink) == 1
        part_of_arc = np.where(is_lone[part], -1, part)[self.tail]
        order = np.argsort(part_of_arc, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(part_of_arc[order])) + 1)
        return [self] if len(groups) == 1 else [self._on_arcs(g) for g in sorted(groups, key=len)]

    def round(self, usage: Reals) -> Ints:
        """The arcs of a tree that follows the given usage where it can."""
        price = self.cost * (1.001 - np.minimum(usage, 1))
        chosen, distance = np.zeros(len(price), bool), np.zeros(self.sink + 1)
        used = self.is_terminal.copy()
        paths.connect_greedily(self.first_arc, self.head, price, distance, used, chosen)
        return np.flatnonzero(chosen)


def _distances(tail: Ints, head: Ints, length: Ints, is_terminal: Flags) -> tuple[Ints, Ints]:
    below, above = np.where(is_terminal, 0, FAR), np.full(len(is_terminal), FAR)
    above[-1] = 0
    paths.spread_up(tail, head, length, below)
    paths.spread_down(tail, head, length, above)
    return below, above
