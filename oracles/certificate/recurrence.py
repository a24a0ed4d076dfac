"""Recompute the optimum of a block with few taxa.

A fork saves the weight of the characters that all its taxa allow and that some taxon on each side
has. The optimum is the weight of all 1s, less the most that a binary tree can save. A set of taxa
is a pair (high, low) of bit masks, so that numpy can take all low halves at once.
"""

import numpy as np

from .. import thresholds
from .effort import Tick, distinct
from .sets import Ints, Row, Scales, Words


def optimum(rows: list[Row], weights: list[int], tick: Tick = lambda _: None) -> int:
    rows = distinct(rows)
    if not rows:
        return 0
    scales = Scales(weights)
    must, allowed = scales.pack([row[0] for row in rows]), scales.pack([row[1] for row in rows])
    total = int(scales.weigh(must).sum())
    table = _Savings(must, allowed, scales, total)
    for high in range(len(table.saved)):
        table.fill(high, tick)
    return total - int(table.saved[-1, -1])


def _all_sets(must: Words, allowed: Words) -> tuple[Words, Words]:
    """For each set of these taxa, what some taxon has and what all allow."""
    some = np.zeros((1, must.shape[1]), np.uint64)
    every = ~some
    for has, allows in zip(must, allowed, strict=True):
        some, every = np.vstack([some, some | has]), np.vstack([every, every & allows])
    return some, every


class _Savings:
    def __init__(self, must: Words, allowed: Words, scales: Scales, total: int) -> None:
        self.weigh = scales.weigh
        self.low_has, self.low_allows = _all_sets(
            must[: thresholds.LOW_TAXA], allowed[: thresholds.LOW_TAXA]
        )
        self.high_has, self.high_allows = _all_sets(
            must[thresholds.LOW_TAXA :], allowed[thresholds.LOW_TAXA :]
        )
        # No tree saves more than the total, and narrow integers are several times as fast.
        narrowest = np.min_scalar_type(-total - 1)
        self.saved = np.zeros((len(self.high_has), len(self.low_has)), narrowest)
        lows = np.arange(len(self.low_has))
        # Every way to split a low set into a left and a right side.
        self.splits = left, right = np.nonzero(lows[:, None] & lows == 0)
        sizes = np.where(right > 0, np.bitwise_count(left | right), 0)
        self.by_size = [(left[sizes == n], right[sizes == n]) for n in range(1, sizes.max() + 1)]

    def fill(self, high: int, tick: Tick) -> None:
        """Fill one row of the table from the rows before it."""
        saved, low_has, high_has = self.saved, self.low_has, self.high_has
        allows = self.low_allows & self.high_allows[high]
        most = self.weigh((low_has | high_has[high]) & allows)
        batch = thresholds.WORDS_AT_ONCE // (allows.shape[1] + 1) + 1

        def try_splits(tops: Ints, left: Ints, right: Ints) -> None:
            """One side is (top, left), the other (high - top, right)."""
            tick(len(tops) * len(left))
            low = left | right
            below = saved[tops].T.take(left, axis=0)
            below += saved[high ^ tops].T.take(right, axis=0)
            best_below, leader = below.max(axis=1), np.zeros_like(saved[high])
            np.maximum.at(leader, low, best_below)
            # The likeliest splits go first, after which few others can still win.
            for likely in (leader, 0):
                floor = np.maximum(likely, saved[high] - most + 1).take(low)
                rows = np.flatnonzero(best_below >= floor)
                found, columns = np.nonzero(below[rows] >= floor[rows, None])
                for first in range(0, len(found), batch):
                    tick(0)
                    row, column = rows[found[first : first + batch]], columns[first : first + batch]
                    one = high_has[tops[column]] | low_has[left[row]]
                    other = high_has[high ^ tops[column]] | low_has[right[row]]
                    value = below[row, column] + self.weigh(one & other & allows[low[row]])
                    np.maximum.at(saved[high], low[row], value.astype(saved.dtype))

        # The lowest high taxon stays on the other side, so each split comes once.
        tops = np.arange(1, high + 1)
        tops = tops[tops & ~(high & (high - 1)) == 0]
        for first in range(0, len(tops), thresholds.TOPS_AT_ONCE):
            try_splits(tops[first : first + thresholds.TOPS_AT_ONCE], *self.splits)
        # With all high taxa on one side, the splits need this row itself: smaller sets first.
        # Without high taxa, one side may be empty here. Such a split saves nothing new.
        for left, right in self.by_size:
            try_splits(np.array([high]), left, right)
