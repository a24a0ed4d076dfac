"""Recompute the optimum of a block with few taxa.

A fork saves the weight of the characters that all its taxa allow and that some taxon on each side
has. The optimum is the weight of all 1s, less the most that a binary tree can save. A set of taxa
is a pair (high, low) of bit masks, so that numpy can take all low halves at once.
"""

import numpy as np
from numpy.typing import NDArray

from oracles.certificate.document import Malformed

MAX_TAXA = 24
_LOW_TAXA = 8
_AT_ONCE = 32

_Flags = NDArray[np.bool_]
_Ints = NDArray[np.int64]


def optimum(must: _Flags, allowed: _Flags, weights: _Ints) -> int:
    if len(must) > MAX_TAXA:
        raise Malformed(f"the recurrence takes at most {MAX_TAXA} taxa")
    if not must.any():
        return 0
    columns, kind = np.unique(np.vstack([must, allowed]), axis=1, return_inverse=True)
    merged = np.zeros(columns.shape[1], np.int64)
    np.add.at(merged, kind.ravel(), weights)
    table = _Table(columns[: len(must)], columns[len(must) :], merged)
    for high in range(len(table.saved)):
        table.fill(high)
    return int(must.sum(axis=0) @ weights - table.saved[-1, -1])


def _all_sets(must: _Flags, allowed: _Flags) -> tuple[_Flags, _Flags]:
    """For each set of these taxa, what some taxon has and what all allow."""
    some, every = np.zeros((1, must.shape[1]), bool), np.ones((1, must.shape[1]), bool)
    for has, allows in zip(must, allowed, strict=True):
        some, every = np.vstack([some, some | has]), np.vstack([every, every & allows])
    return some, every


class _Table:
    def __init__(self, must: _Flags, allowed: _Flags, weights: _Ints) -> None:
        self.weights = weights
        self.low_has, self.low_allows = _all_sets(must[:_LOW_TAXA], allowed[:_LOW_TAXA])
        self.high_has, self.high_allows = _all_sets(must[_LOW_TAXA:], allowed[_LOW_TAXA:])
        self.saved = np.zeros((len(self.high_has), len(self.low_has)), np.int64)
        lows = np.arange(len(self.low_has))
        # Every way to split a low set into a left and a right side.
        self.left, self.right = np.nonzero(lows[:, None] & lows == 0)

    def fill(self, high: int) -> None:
        """Fill one row of the table from the rows before it."""
        left, right, saved = self.left, self.right, self.saved
        # Only the characters that the high taxa allow can be saved.
        live = np.flatnonzero(self.high_allows[high])
        low_has, low_allows = self.low_has[:, live], self.low_allows[:, live]
        weights = self.weights[live]
        most = ((low_has | self.high_has[high, live]) & low_allows) @ weights

        def try_splits(tops: _Ints, left: _Ints, right: _Ints) -> None:
            """One side is (top, left), the other (high - top, right)."""
            low = left | right
            below = saved[tops].T.copy()[left] + saved[high ^ tops].T.copy()[right]
            best_below, leader = below.max(axis=1), np.zeros(len(most), np.int64)
            np.maximum.at(leader, low, best_below)
            # The likeliest splits go first, after which few others can still win.
            for floor in (leader[low], np.zeros_like(low)):
                floor = np.maximum(floor, saved[high, low] - most[low] + 1)
                rows = np.flatnonzero(best_below >= floor)
                row, top = np.nonzero(below[rows] >= floor[rows, None])
                row = rows[row]
                one = self.high_has[np.ix_(tops, live)][top] | low_has[left[row]]
                other = self.high_has[np.ix_(high ^ tops, live)][top] | low_has[right[row]]
                fork = (one & other & low_allows[low[row]]) @ weights
                np.maximum.at(saved[high], low[row], below[row, top] + fork)

        tops = np.arange(1, high + 1)
        tops = tops[tops & ~(high & (high - 1)) == 0]
        for first in range(0, len(tops), _AT_ONCE):
            try_splits(tops[first : first + _AT_ONCE], left, right)
        # With all high taxa on one side, the splits need this row itself: smaller sets first.
        sizes = np.bitwise_count(left | right)
        for size in range(1, int(sizes.max()) + 1):
            is_split = (sizes == size) & (right > 0) & ((left > 0) | (high > 0))
            try_splits(np.array([high]), left[is_split], right[is_split])
