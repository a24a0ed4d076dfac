"""The cheapest shape of every subset of some complete rows, in numpy.

It prices shapes as `oracles.shapes` does, but solves each clade once. That is the paper's own
recurrence, so this oracle serves only where the others are too slow.
"""

from collections.abc import Sequence

import numpy as np

from . import thresholds
from .clock import Clock
from .matrix import Edge, TooLarge, columns_of, union, weigher

MAX_TAXA = 20


def cheapest_tree(
    terminals: Sequence[int], weights: Sequence[int], clock: Clock
) -> tuple[int, list[Edge]]:
    """The optimum, and the edges of a tree that has it. Raises TooLarge, or TimeoutError."""
    rows = sorted(set(terminals) - {0})
    if len(rows) > MAX_TAXA or weigher(weights)(union(rows)) * len(rows) >= 2**63:
        raise TooLarge(f"the table of clades stops at {MAX_TAXA} taxa and 64-bit costs")
    if not rows:
        return 0, []
    shared = _shared_weights(rows, weights, clock)
    # Joining two clades saves one gain of each character that all their rows share.
    cost = shared.copy()
    sizes = np.bitwise_count(np.arange(len(cost)))
    for size in range(2, len(rows) + 1):
        clades = np.flatnonzero(sizes == size)
        step = max(1, thresholds.SPLITS_AT_ONCE >> size - 1)
        for start in range(0, len(clades), step):
            clock.check()
            batch = clades[start : start + step]
            sides = _sides(batch, size)
            cost[batch] = (cost[sides] + cost[sides ^ batch]).min(axis=0) - shared[batch]

    parent_of: dict[int, int] = {}
    stack = [(len(cost) - 1, 0)]
    while stack:
        clade, parent = stack.pop()
        vertex = -1
        for row in columns_of(clade):
            vertex &= rows[row]
        if vertex != parent:
            parent_of.setdefault(vertex, parent)
        if clade.bit_count() > 1:
            sides = _sides(np.array([clade]), clade.bit_count())[:, 0]
            side = int(sides[(cost[sides] + cost[sides ^ clade]).argmin()])
            stack += [(side, vertex), (clade ^ side, vertex)]
    return int(cost[-1]), [(parent_of[head], head) for head in sorted(parent_of)]


def _shared_weights(rows: Sequence[int], weights: Sequence[int], clock: Clock) -> np.ndarray:
    """For each subset of the rows, the weight of the characters that all of them have."""
    owners = [0] * len(weights)
    for number, row in enumerate(rows):
        clock.check()
        for character in columns_of(row):
            owners[character] |= 1 << number
    shared = np.zeros(1 << len(rows), np.int64)
    np.add.at(shared, owners, weights)
    for number in range(len(rows)):
        halves = shared.reshape(-1, 2, 1 << number)
        halves[:, 0] += halves[:, 1]
    return shared


def _sides(clades: np.ndarray, size: int) -> np.ndarray:
    """A column for each clade: its non-empty subsets that leave out its last row."""
    sides = np.zeros((1 << size - 1, len(clades)), np.int64)
    rest = clades.copy()
    for place in range(size - 1):
        lowest = rest & -rest
        rest ^= lowest
        np.bitwise_or(sides[: 1 << place], lowest, out=sides[1 << place : 2 << place])
    return sides[1:]
