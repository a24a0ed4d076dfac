"""The weight of a packed set of characters, inside kernels."""

from typing import NamedTuple, Self

import numpy as np

from msadh.engine.kernels.jit import helper, lowest_bit, popcount
from msadh.engine.matrix import Ints, Rows, Words, num_words, pack

ONE = np.uint64(1)
ZERO = np.uint64(0)
# An unsigned index spares numba the test for a negative one.
Index = int | np.uint64


class Scales(NamedTuple):
    """Each word's least weight is counted by popcount; only heavier bits are visited."""

    weights: Ints
    least: Ints
    heavier: Words

    @classmethod
    def of(cls, weights: Ints) -> Self:
        table = np.full(64 * num_words(len(weights)), weights.max(initial=0))
        table[: len(weights)] = weights
        least = table.reshape(-1, 64).min(axis=1)
        return cls(table, least, pack(table.reshape(-1, 64) > least[:, None]).ravel())


@helper
def weigh(scales: Scales, word: Index, bits: np.uint64) -> int:
    heavy = bits & scales.heavier[word]
    total = scales.least[word] * popcount(bits ^ heavy)
    while heavy:
        total += scales.weights[64 * word + lowest_bit(heavy)]
        heavy &= heavy - ONE
    return total


@helper
def weigh_outside(scales: Scales, must: Rows, row: int, allowed: Rows, other: int, cap: int) -> int:
    """The weight of one row's characters that another does not allow, unless it passes the cap."""
    total = 0
    for word in range(np.uint64(must.shape[1])):
        outside = must[np.uint64(row), word] & ~allowed[np.uint64(other), word]
        if outside:
            total += weigh(scales, word, outside)
            if total > cap:
                break
    return total


@helper
def weigh_row(scales: Scales, must: Rows, row: int) -> int:
    total = 0
    for word in range(must.shape[1]):
        total += weigh(scales, word, must[row, word])
    return total
