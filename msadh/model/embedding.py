"""Lay labelled paths into the hypercube so that they form one arborescence."""

import random
from collections.abc import Iterable, Mapping, Sequence

from msadh.model import bits


def merge_paths(edges: Sequence[tuple[int, int]], width: int) -> dict[int, int]:
    """Give each vertex one parent. Paths that cross are cut there, and the first one wins.

    An edge gains its characters in ascending order, and comes after the edge into its tail.
    Vertices along the way are known by a hash, so that a wide matrix never spells them all out.
    A false match only adds a needless cut.
    """
    generator = random.Random(0)
    keys = [generator.getrandbits(60) for _ in range(width)]
    hash_of = {0: 0}
    seen: set[int] = set()
    crossings: set[int] = set()
    for tail, head in edges:
        running = hash_of[tail]
        for column in bits.members(head ^ tail):
            running ^= keys[column]
            (crossings if running in seen else seen).add(running)
        hash_of[head] = running
    if not crossings:
        return {head: tail for tail, head in edges}

    parent_of: dict[int, int] = {}
    for tail, head in edges:
        running = hash_of[tail]
        for column in bits.members(head ^ tail):
            running ^= keys[column]
            if running in crossings or running == hash_of[head]:
                vertex = tail | (head & ((2 << column) - 1))
                parent_of.setdefault(vertex, tail)
                tail = vertex
    return parent_of


def prune(parent_of: Mapping[int, int], keep: Iterable[int]) -> dict[int, int]:
    """Only the edges on a path from the root to a vertex of `keep`."""
    kept: dict[int, int] = {}
    for vertex in keep:
        while vertex in parent_of and vertex not in kept:
            kept[vertex] = parent_of[vertex]
            vertex = parent_of[vertex]
    return kept
