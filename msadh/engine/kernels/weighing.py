"""The weight of a packed set of characters, inside kernels."""

from typing import NamedTuple, Self

import numpy as np

from msadh.engine.kernels.jit import helper, lowest_bit, popcount
from msadh.engine.matrix import Ints, Words, num_words, pack

ONE = np.uint64(1)
ZERO = np.uint64(0)
# An unsigned index spares numba the test for a negative one.
Index = int | np.uint64


class WordWeights(NamedTuple):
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
def weigh(scales: WordWeights, word: Index, bits: np.uint64) -> int:
    heavy = bits & scales.heavier[word]
    total = scales.least[word] * popcount(bits ^ heavy)
    while heavy:
        total += scales.weights[64 * word + lowest_bit(heavy)]
        heavy &= heavy - ONE
    return total
