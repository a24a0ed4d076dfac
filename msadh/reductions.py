"""Lemma 1 and Lemma 3: delete characters that cost exactly 1, and lift a tree back.

A deleted character is cleared in every terminal, so the others keep their positions.
"""

from dataclasses import dataclass
from itertools import pairwise

from msadh import bits
from msadh.conflicts import conflict_graph, equal_columns
from msadh.deadline import Deadline
from msadh.embedding import prune
from msadh.hypercube import NEVER, Terminals, Tree, characters_of, is_ancestor, lca, shift


def delete(terminals: Terminals, characters: int) -> Terminals:
    kept = ~characters
    return frozenset(terminal & kept for terminal in terminals)


@dataclass(frozen=True)
class Normalised:
    """Lemma 1's reduced terminals, and the path from the root that all the others lie below."""

    terminals: Terminals
    stem: tuple[int, ...]

    @property
    def deleted(self) -> int:
        return self.stem[-1]

    def lift(self, tree: Tree) -> Tree:
        return {head: tail for tail, head in pairwise(self.stem)} | shift(tree, self.deleted)


def normalise(terminals: Terminals) -> Normalised:
    """Lemma 1, repeated: a deletion can merge a terminal into the root and allow another."""
    # Only the lowest terminal can merge, so each pass sees a suffix of this order.
    rising = sorted(terminals - {0}, key=int.bit_count)
    common = list(rising)
    for position in reversed(range(len(rising) - 1)):
        common[position] &= common[position + 1]
    stem = [0]
    for terminal, ancestor in zip(rising, common, strict=True):
        if ancestor != stem[-1]:
            stem.append(ancestor)
        if terminal != ancestor:
            break
    return Normalised(delete(terminals, stem[-1]) | {0}, tuple(stem))


@dataclass(frozen=True)
class Core:
    """Lemma 3's reduced terminals: what the conflicting characters alone tell apart."""

    original: Terminals
    deleted: int

    @property
    def terminals(self) -> Terminals:
        return delete(self.original, self.deleted)

    def lift(self, tree: Tree, deadline: Deadline = NEVER) -> Tree:
        """Undo the deletions one at a time. Equal columns travel together."""
        missing = self.deleted
        for group in equal_columns(self.original).values():
            if group & missing:
                deadline.check()
                missing &= ~group
                tree = lift_isolated(tree, delete(self.original, missing), group)
        return tree


def remove_isolated(terminals: Terminals, deadline: Deadline = NEVER) -> Core:
    """Lemma 3, for every isolated character."""
    conflicting = bits.from_members(conflict_graph(terminals, deadline))
    return Core(terminals, characters_of(terminals) & ~conflicting)


def lift_isolated(tree: Tree, terminals: Terminals, isolated: int) -> Tree:
    """Put back an isolated character, given as a bit set, at a cost of at most 1.

    `tree` spans the terminals without it. Several equal columns may be put back at once.

    The paper splices one edge in above the terminals that have the character, which presumes
    that they form a subtree, as they do in an optimal tree. Here they are gathered under their
    least common ancestor first, so any tree will do.
    """
    tree = prune(tree, delete(terminals, isolated))
    having = [terminal for terminal in terminals if terminal & isolated]
    top = lca(having)
    # As nothing conflicts with the character, these occur only in terminals that have it.
    private = characters_of(having) & ~top
    lifted = {vertex: parent for vertex, parent in tree.items() if not vertex & private}
    ancestors = (vertex for vertex in lifted if is_ancestor(vertex, top))
    lifted[top] = max(ancestors, key=int.bit_count, default=0)
    for vertex, parent in tree.items():
        if vertex & private and vertex | top != parent | top:
            lifted.setdefault(vertex | top, parent | top)
    return prune(lifted, terminals)
