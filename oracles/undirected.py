"""The Steiner tree on the undirected hypercube, where a character may also be lost."""

from collections.abc import Collection
from itertools import combinations

from .matrix import TooLarge, columns_of, subsets, union

MAX_CHARACTERS = 4


def undirected_optimum(terminals: Collection[int]) -> int:
    """The fewest edges that connect the terminals and the root, trying every set of vertices."""
    present = union(terminals)
    if present.bit_count() > MAX_CHARACTERS:
        raise TooLarge(f"the undirected brute force stops at {MAX_CHARACTERS} characters")
    given = {0, *terminals}
    others = [vertex for vertex in subsets(present) if vertex not in given]
    flips = [1 << character for character in columns_of(present)]
    return next(
        len(given) + size - 1
        for size in range(len(others) + 1)
        for extra in combinations(others, size)
        if _is_connected(given.union(extra), flips)
    )


def _is_connected(vertices: set[int], flips: list[int]) -> bool:
    unseen = vertices - {0}
    stack = [0]
    while stack:
        vertex = stack.pop()
        near = unseen.intersection(vertex ^ flip for flip in flips)
        unseen -= near
        stack += near
    return not unseen
