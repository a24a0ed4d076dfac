"""Odd cuts, which rule out fractional trees that go half way round a cycle of odd length.

A *moat* is a set of states with a terminal in it, so every tree has an arc that leaves it. A *cut*
is 2n - 1 moats. Count each arc of a tree half a time for each of them that it leaves, rounded up:
the sum is whole, and so it is at least n. These are {0, ½} Chvátal-Gomory cuts (Caprara and
Fischetti 1996).
"""

from typing import NamedTuple, Self

import numpy as np

from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.keys import pack_keys, ranges, split_keys
from msadh.engine.matrix import Flags, Ints, Reals

_NOTHING = np.zeros(0, np.int64)


class Crossings(NamedTuple):
    """An entry for each time that an arc counts in a cut, sorted by arc."""

    arcs: Ints
    cuts: Ints
    needs: Ints
    """For each cut, how many a tree has at least."""


class Cuts(NamedTuple):
    cut: Ints = _NOTHING
    """For each moat, its cut. They rise."""
    terminal: Ints = _NOTHING
    members: Ints = _NOTHING
    """The keys of each moat and each state in it, sorted."""

    @property
    def needs(self) -> Ints:
        return (np.bincount(self.cut) + 1) // 2

    def _exits(self, graph: Digraph) -> tuple[Ints, Ints]:
        """Each moat, with each arc that leaves it."""
        moats, states = split_keys(self.members)
        place, arcs = ranges(graph.first_arc[states], graph.first_arc[states + 1])
        heads = pack_keys(moats[place], graph.head[arcs])
        is_leaving = self.members[np.searchsorted(self.members[:-1], heads)] != heads
        return moats[place[is_leaving]], arcs[is_leaving]

    def flooded(self, graph: Digraph, is_new: Flags) -> "Cuts":
        """With the new states that a moat reaches for free, as such an arc has no cost to share."""
        cuts = self
        while True:
            moats, arcs = cuts._exits(graph)
            is_free = (graph.cost[arcs] == 0) & is_new[graph.head[arcs]]
            if not is_free.any():
                return cuts
            reached = pack_keys(moats[is_free], graph.head[arcs[is_free]])
            cuts = cuts._replace(members=np.sort(np.append(cuts.members, np.unique(reached))))

    def crossings(self, graph: Digraph) -> Crossings:
        moats, arcs = self._exits(graph)
        keys = pack_keys(arcs, self.cut[moats])
        keys, counts = np.unique(keys, return_counts=True)
        return Crossings(*split_keys(np.repeat(keys, (counts + 1) // 2)), self.needs)

    def only(self, is_kept: Flags) -> "Cuts":
        has_moat = is_kept[self.cut]
        moats, states = split_keys(self.members)
        members = pack_keys((np.cumsum(has_moat) - 1)[moats], states)[has_moat[moats]]
        cut = (np.cumsum(is_kept) - 1)[self.cut[has_moat]]
        return Cuts(cut, self.terminal[has_moat], members)

    def plus(self, other: Self) -> "Cuts":
        return Cuts(
            np.append(self.cut, other.cut + len(self.needs)),
            np.append(self.terminal, other.terminal),
            np.append(self.members, other.members + (len(self.cut) << 32)),
        )

    def has_all(self, is_terminal: Flags) -> Flags:
        """For each cut, whether the terminals of all its moats are among these."""
        return np.bincount(self.cut, ~is_terminal[self.terminal]) == 0

    def renumbered(self, number: Ints) -> "Cuts":
        """A state whose number is -1 leaves its moats."""
        moats, states = split_keys(self.members)
        members = np.sort(pack_keys(moats, number[states])[number[states] >= 0])
        return Cuts(self.cut, number[self.terminal], members)


def shortfalls(crossings: Crossings, usage: Reals) -> Reals:
    """How far a fractional tree is from meeting each cut."""
    met = np.bincount(crossings.cuts, usage[crossings.arcs], len(crossings.needs))
    return np.subtract(crossings.needs, met, dtype=float)
