"""Algorithm 4 and Remark 3 of arXiv:2110.02830: a perfect phylogeny outside a vertex cover.

Without a cover of the conflict graph no two characters conflict, so the rest are gained once each.
Every terminal is then reached from that tree by a path on the cover's characters. With a cover
within a factor α of the minimum, the tree costs at most (1 + α q) times the optimum.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from msadh.model import bits
from msadh.paper import perfect_phylogeny, steps
from msadh.paper.conflicts import Graph, conflict_graph
from msadh.paper.hypercube import Terminals, Tree, is_ancestor
from msadh.paper.lemmas import delete
from msadh.paper.vertex_cover import matching_cover, minimum_cover
from msadh.runtime.deadline import NEVER, Deadline


class CoverFinder(NamedTuple):
    """`find` may return None when the minimum exceeds its second argument. `ratio` is α."""

    find: Callable[[Graph, int | None, Deadline], int | None]
    ratio: int = 1


FPT = CoverFinder(minimum_cover)
MATCHING = CoverFinder(lambda graph, limit, deadline: matching_cover(graph), ratio=2)


class CoverTree(NamedTuple):
    tree: Tree
    cover: int
    min_penalty: int
    """A proved lower bound on the optimal penalty (Corollary 5)."""


def solve(
    terminals: Terminals,
    q: int | None = None,
    *,
    finder: CoverFinder = FPT,
    order: Iterable[int] | None = None,
    deadline: Deadline = NEVER,
) -> CoverTree | None:
    """None proves that the optimal penalty exceeds q. A tree may cost more than m + q."""
    steps.note("conflicts", edges=(graph := conflict_graph(terminals, deadline)))
    cover = finder.find(graph, q, deadline)
    if cover is None or (q is not None and proves_no(cover.bit_count(), q, finder.ratio)):
        steps.note("no-cover", q=q)
        return None
    steps.note("cover", cover=cover)
    tree = build(terminals, cover, order, deadline)
    return CoverTree(tree, cover, -(-cover.bit_count() // finder.ratio))


def proves_no(cover_size: int, q: int, ratio: int) -> bool:
    """Line 2. An approximate cover may exceed q on a yes-instance, but not α q."""
    return cover_size > ratio * q


def build(
    terminals: Terminals, cover: int, order: Iterable[int] | None = None, deadline: Deadline = NEVER
) -> Tree:
    """Lines 5 to 11, for any vertex cover. By default the lowest terminals are attached first."""
    tree = perfect_phylogeny.solve(delete(terminals, cover))
    if tree is None:
        raise ValueError("the characters given do not cover the conflict graph")
    steps.note("phylogeny", arcs=dict(tree))
    grown_from = {vertex: [vertex] for vertex in (0, *tree)}
    for terminal in sorted(terminals, key=int.bit_count) if order is None else order:
        deadline.check()
        candidates = attachment_points(grown_from, terminal, cover)
        vertex = max((v for v in candidates if is_ancestor(v, terminal)), key=int.bit_count)
        if vertex != terminal:
            steps.note("attach", terminal=terminal, ancestor=vertex)
        for character in bits.members(terminal ^ vertex):
            child = vertex | 1 << character
            tree[child] = vertex
            grown_from.setdefault(child & ~cover, []).append(child)
            vertex = child
    return tree


def attachment_points(grown_from: dict[int, list[int]], terminal: int, cover: int) -> Iterable[int]:
    """Line 9, among the vertices that agree with the terminal outside the cover.

    From any other ancestor the path would gain a character outside the cover a second time, and
    could leave a branch of the perfect phylogeny unused.
    """
    return grown_from[terminal & ~cover]
