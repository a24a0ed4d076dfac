"""Find the states that might be cheap to merge with, 64 at a time.

The index has a row for each character and a bit for each state, set when the state allows the
character. Adding up the complements of these rows in bit-sliced counters gives, for all
states at once, a rounded-down price of merging.
"""

from typing import NamedTuple, Self

import numpy as np

from msadh.engine.kernels.jit import helper, lowest_bit
from msadh.engine.kernels.weighing import ONE, ZERO
from msadh.engine.matrix import Ints, Rows, Words, num_words

_PLANES = 6


class Scratch(NamedTuple):
    columns: Ints
    planes: Rows
    carry: Words
    too_dear: Words
    found: Ints

    @classmethod
    def of(cls, width: int, capacity: int, tile: int) -> Self:
        return cls(
            np.empty(width, np.int64),
            np.empty((_PLANES, tile), np.uint64),
            np.empty(tile, np.uint64),
            np.empty(tile, np.uint64),
            np.empty(capacity, np.int64),
        )


def empty_index(width: int, capacity: int) -> Rows:
    return np.zeros((width, num_words(capacity)), np.uint64)


@helper
def add_to_index(index: Rows, place: int, allowed: Rows, state: int) -> None:
    for word in range(allowed.shape[1]):
        bits = allowed[state, word]
        while bits:
            index[64 * word + lowest_bit(bits), place >> 6] |= ONE << np.uint64(place & 63)
            bits &= bits - ONE


@helper
def find_near(
    index: Rows, size: int, must: Rows, state: int, weights: Ints, limit: int, scratch: Scratch
) -> int:
    """List in `scratch.found` every place whose price is below `limit`, and perhaps others."""
    columns, planes, carry, too_dear, found = scratch
    num_columns = 0
    for word in range(must.shape[1]):
        bits = must[state, word]
        while bits:
            columns[num_columns] = 64 * word + lowest_bit(bits)
            num_columns += 1
            bits &= bits - ONE
    unit = ((limit - 1) >> _PLANES) + 1
    steps = (limit - 1) // unit + 1
    depth = 0
    while 1 << depth < steps:
        depth += 1

    count, tile = 0, len(carry)
    for first in range(0, (size + 63) >> 6, tile):
        span = min(tile, ((size + 63) >> 6) - first)
        # The counters start so that they overflow exactly at the limit.
        for plane in range(depth):
            fill = ~ZERO if ((1 << depth) - steps) >> plane & 1 else ZERO
            for i in range(span):
                planes[plane, i] = fill
        for i in range(span):
            too_dear[i] = ZERO
        for column in columns[:num_columns]:
            amount = weights[column] // unit
            allows = index[column, first : first + span]
            if amount >= steps:
                for i in range(span):
                    carry[i] = ~allows[i]
            else:
                for i in range(span):
                    carry[i] = ZERO
                for plane in range(depth):
                    digit = ~ZERO if amount >> plane & 1 else ZERO
                    for i in range(span):
                        old, added = planes[plane, i], digit & ~allows[i]
                        planes[plane, i] = old ^ added ^ carry[i]
                        carry[i] = (old & added) | (carry[i] & (old | added))
            alive = ZERO
            for i in range(span):
                too_dear[i] |= carry[i]
                alive |= ~too_dear[i]
            if not alive:
                break
        for i in range(span):
            bits = ~too_dear[i]
            while bits:
                place = 64 * (first + i) + lowest_bit(bits)
                bits &= bits - ONE
                if place < size:
                    found[count] = place
                    count += 1
    return count
