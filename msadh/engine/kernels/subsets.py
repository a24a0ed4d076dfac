"""The subset recurrence, a block at a time.

A set of rows is (high, low): its block and its place in the block. `saved[high, low]` is the most
that a tree on those rows saves. A block needs only blocks with fewer high rows, so the blocks of
one size can be shared among threads.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_add, atomic_read, helper, kernel
from msadh.engine.kernels.weighing import Scales, weigh
from msadh.engine.matrix import Ints, IntTable, Rows

LANES = 32
_NEVER = -(1 << 61)


class Halves(NamedTuple):
    """The OR of the 1s, and the AND of what is allowed, for every high set and every low set."""

    high_ones: Rows
    high_allowed: Rows
    low_ones: Rows
    low_allowed: Rows


@helper
def _shared(halves: Halves, scales: Scales, high: int, low: int, top: int, bottom: int) -> int:
    """The saving when (high, low) splits into (top, bottom) and the rest."""
    high_ones, high_allowed, low_ones, low_allowed = halves
    total = 0
    for word in range(np.uint64(high_ones.shape[1])):
        bits = high_allowed[high, word] & low_allowed[low, word]
        bits &= high_ones[top, word] | low_ones[bottom, word]
        bits &= high_ones[high ^ top, word] | low_ones[low ^ bottom, word]
        total += weigh(scales, word, bits)
    return total


@helper
def _weigh_musts(halves: Halves, scales: Scales, high: int, musts: Ints) -> None:
    high_ones, high_allowed, low_ones, low_allowed = halves
    for low in range(len(musts)):
        musts[low] = 0
        for word in range(high_ones.shape[1]):
            bits = high_allowed[high, word] & low_allowed[low, word]
            musts[low] += weigh(scales, word, bits & (high_ones[high, word] | low_ones[low, word]))


@helper
def _best_split(
    halves: Halves, scales: Scales, saved: IntTable, high: int, low: int, top: int, most: int
) -> None:
    """Try all splits that put `top` on one side. None can save more than `most` at the fork."""
    one, other = saved[top], saved[high ^ top]
    best = saved[high, low]
    # With no high row on one side, that side needs a low row; and so does the other.
    bottom = low if top != high else (low - 1) & low
    while (bottom or top) and (low or top != high):
        below = one[np.uint64(bottom)] + other[np.uint64(low ^ bottom)]
        if below + most > best:
            best = max(best, below + _shared(halves, scales, high, low, top, bottom))
        if bottom == 0:
            break
        bottom = (bottom - 1) & low
    saved[high, low] = best


@helper
def _split_high_in_lanes(saved: IntTable, high: int, musts: Ints, lanes: IntTable) -> None:
    """On complete data a fork saves the same however it splits, so splits run side by side."""
    size = saved.shape[1]
    one, other, best = lanes[0], lanes[1], lanes[2]
    rest = high & (high - 1)
    top = rest
    while top:
        used = 0
        while top and used < LANES:
            for low in range(size):
                one[low * LANES + used] = saved[top, low]
                other[low * LANES + used] = saved[high ^ top, low]
            top = (top - 1) & rest
            used += 1
        for low in range(size):
            for lane in range(LANES):
                best[lane] = _NEVER
            bottom = low
            while True:
                here, there = np.uint64(bottom * LANES), np.uint64((low ^ bottom) * LANES)
                for lane in range(np.uint64(LANES)):
                    best[lane] = max(best[lane], one[here + lane] + other[there + lane])
                if bottom == 0:
                    break
                bottom = (bottom - 1) & low
            for lane in range(used):
                saved[high, low] = max(saved[high, low], best[lane] + musts[low])


@kernel
def fill_blocks(
    halves: Halves,
    scales: Scales,
    is_complete: bool,
    saved: IntTable,
    blocks: Ints,
    taken: Ints,
    stop: Ints,
) -> None:
    """Take blocks from a list that threads share, until none is left. `saved` starts as zeros."""
    size = saved.shape[1]
    musts = np.zeros(size, np.int64)
    lanes = np.zeros((3, size * LANES), np.int64)
    while not atomic_read(stop, 0):
        turn = atomic_add(taken, 0, 1)
        if turn >= len(blocks):
            return
        high = blocks[turn]
        _weigh_musts(halves, scales, high, musts)
        if is_complete:
            _split_high_in_lanes(saved, high, musts, lanes)
        else:
            rest = high & (high - 1)
            top = rest
            while top and not atomic_read(stop, 0):
                for low in range(size):
                    _best_split(halves, scales, saved, high, low, top, musts[low])
                top = (top - 1) & rest
        for low in range(size):
            _best_split(halves, scales, saved, high, low, high, musts[low])
