"""Lemma 1 and Lemma 3 of arXiv:2110.02830: delete characters that cost exactly 1, and lift back.

A character that every terminal but the root has is gained once, at the top. So is one that
conflicts with no other, above the terminals that have it. A deleted character is cleared in every
terminal, so the others keep their positions.
"""

from dataclasses import dataclass
from itertools import pairwise

from msadh.model import bits
from msadh.model.embedding import prune
from msadh.paper.conflicts import conflict_graph, equal_columns
from msadh.paper.hypercube import Terminals, Tree, characters_of, is_ancestor, lca, shift
from msadh.runtime.deadline import NEVER, Deadline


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
        return lift_isolated(tree, self.original, self.deleted, deadline)


def remove_isolated(terminals: Terminals, deadline: Deadline = NEVER) -> Core:
    """Lemma 3, for every isolated character."""
    conflicting = bits.from_members(conflict_graph(terminals, deadline))
    return Core(terminals, characters_of(terminals) & ~conflicting)


def lift_isolated(
    tree: Tree, terminals: Terminals, isolated: int, deadline: Deadline = NEVER
) -> Tree:
    """Put back a set of isolated characters, at a cost of at most 1 each.

    `tree` spans the terminals without them. The paper splices one edge in above the terminals
    that have a character, which presumes that they form a subtree, as they do in an optimal
    tree. Here their ancestors are moved below their least common ancestor, so any tree will do.
    """
    if not isolated:
        return tree
    rows = list(terminals)
    moved = list(prune(tree, delete(terminals, isolated)))
    tops = []
    for column, characters in equal_columns(rows).items():
        if characters & isolated:
            deadline.check()
            having = [rows[row] for row in bits.members(column)]
            top = lca(having)
            # As nothing conflicts with the character, these occur only in terminals that have it.
            private = characters_of(having) & ~top
            moved = [vertex | top if vertex & private else vertex for vertex in moved]
            tops.append(top)
    return prune(_join({0, *tops, *moved}, deadline), terminals)


def _join(vertices: set[int], deadline: Deadline) -> Tree:
    """Hang each vertex but the root from its highest ancestor among the others."""
    tree = {}
    rising = sorted(vertices, key=int.bit_count)
    while vertex := rising.pop():
        deadline.check()
        tree[vertex] = next(other for other in reversed(rising) if is_ancestor(other, vertex))
    return tree
