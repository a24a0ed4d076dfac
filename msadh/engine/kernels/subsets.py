"""The subset recurrence, a block at a time.

A set of rows is (high, low): its block and its place in the block. `saved[high, low]` is the most
that a tree on those rows saves. A block needs only blocks with fewer high rows, so the blocks of
one size can be shared among threads.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_add, atomic_read, helper, kernel
from msadh.engine.kernels.max_plus import LANES, best_over_subsets
from msadh.engine.kernels.weighing import WordWeights, weigh
from msadh.engine.matrix import Ints, IntTable, Rows


class Halves(NamedTuple):
    """The OR of the 1s, and the AND of what is allowed, for every high set and every low set."""

    high_ones: Rows
    high_allowed: Rows
    low_ones: Rows
    low_allowed: Rows
    is_complete: bool
    """Then a fork saves the same however its rows are split."""


@helper
def _shared(halves: Halves, scales: WordWeights, high: int, low: int, top: int, bottom: int) -> int:
    """The saving when (high, low) splits into (top, bottom) and the rest."""
    high_ones, high_allowed, low_ones, low_allowed, _ = halves
    total = 0
    for word in range(np.uint64(high_ones.shape[1])):
        bits = high_allowed[high, word] & low_allowed[low, word]
        bits &= high_ones[top, word] | low_ones[bottom, word]
        bits &= high_ones[high ^ top, word] | low_ones[low ^ bottom, word]
        total += weigh(scales, word, bits)
    return total


@helper
def _try_splits(
    halves: Halves, scales: WordWeights, saved: IntTable, high: int, low: int, top: int, most: int
) -> None:
    """Try all splits that put `top` on one side. None can save more than `most` at the fork."""
    one, other = saved[top], saved[high ^ top]
    best = saved[high, low]
    # With no high row on one side, that side needs a low row; and so does the other.
    bottom = low if top != high else (low - 1) & low
    while (bottom or top) and (low or top != high):
        below = one[np.uint64(bottom)] + other[np.uint64(low ^ bottom)]
        if below + most > best:
            fork = most if halves.is_complete else _shared(halves, scales, high, low, top, bottom)
            best = max(best, below + fork)
        if bottom == 0:
            break
        bottom = (bottom - 1) & low
    saved[high, low] = best


@kernel
def fill_blocks(
    halves: Halves, scales: WordWeights, saved: IntTable, blocks: Ints, taken: Ints, stop: Ints
) -> None:
    """Take blocks from a list that threads share, until none is left.

    Each entry of `saved` starts as the most that the top fork of its set could save.
    """
    size = saved.shape[1]
    store = np.zeros((2 * size + 1) * LANES, np.int64)
    # A vector that straddles two cache lines takes twice as long to load.
    one = store[(-np.int64(store.ctypes.data) & 63) // 8 :]
    other = one[size * LANES :]
    most = np.zeros(size, np.int64)
    tops, below = np.zeros(LANES, np.int64), np.zeros(LANES, np.int64)
    while not atomic_read(stop, 0):
        turn = atomic_add(taken, 0, 1)
        if turn >= len(blocks):
            return
        high = blocks[turn]
        best = saved[high]
        for low in range(size):
            most[low], best[low] = best[low], 0
        # Splits with high rows on both sides read only finished blocks, so they run side by side.
        top = rest = high & (high - 1)
        while top and not atomic_read(stop, 0):
            used = 0
            while top and used < LANES:
                tops[used], this_side, that_side = top, saved[top], saved[high ^ top]
                for low in range(size):
                    place = np.uint64(low * LANES + used)
                    one[place], other[place] = this_side[low], that_side[low]
                top, used = (top - 1) & rest, used + 1
            for low in range(size):
                best_over_subsets(one, other, low, below)
                for lane in range(used):
                    if halves.is_complete:
                        best[low] = max(best[low], below[lane] + most[low])
                    elif below[lane] + most[low] > best[low]:
                        _try_splits(halves, scales, saved, high, low, tops[lane], most[low])
        for low in range(size):
            _try_splits(halves, scales, saved, high, low, high, most[low])
