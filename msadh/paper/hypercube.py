"""The paper's vocabulary on plain ints: a vertex is a set of characters, and the root is 0."""

from collections.abc import Iterable
from functools import reduce
from operator import and_, or_

Terminals = frozenset[int]
"""The paper's R. It holds the root."""

Tree = dict[int, int]
"""Each vertex's parent. The root has no entry, and an edge may gain several characters."""


def lca(vertices: Iterable[int]) -> int:
    """The least common ancestor of one or more vertices."""
    return reduce(and_, vertices)


def characters_of(vertices: Iterable[int]) -> int:
    return reduce(or_, vertices, 0)


def dimension(terminals: Iterable[int]) -> int:
    """The paper's m. A character that no terminal has is never gained, so it does not count."""
    return characters_of(terminals).bit_count()


def is_ancestor(ancestor: int, vertex: int) -> bool:
    """A vertex is its own ancestor."""
    return ancestor & vertex == ancestor


def cost(tree: Tree) -> int:
    return sum((vertex ^ parent).bit_count() for vertex, parent in tree.items())


def shift(tree: Tree, root: int) -> Tree:
    """The same tree hung from another root, which shares no character with it."""
    return {vertex | root: parent | root for vertex, parent in tree.items()}
