"""Sets of characters: as integers, with character j at bit j, and in arrays, to weigh many."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Words = NDArray[np.uint64]
Bytes = NDArray[np.uint8]
Row = tuple[int, int]
"""What a taxon or a state must have, and what it allows."""


def to_flags(bits: int, width: int) -> NDArray[np.bool_]:
    data = np.frombuffer(bits.to_bytes(width // 8 + 1, "little"), np.uint8)
    return np.unpackbits(data, count=width, bitorder="little").view(bool)


def to_bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class Scales:
    """Packs sets into words in which every bit weighs the same, so weighing is counting.

    A character gets a bit for each binary 1 of its weight.
    """

    def __init__(self, weights: Sequence[int]) -> None:
        self._width = len(weights)
        columns: list[int] = []
        word_weights: list[int] = []
        for digit in reversed(range(max(weights, default=0).bit_length())):
            columns += [j for j, weight in enumerate(weights) if weight >> digit & 1]
            # No set has the character after the last, so it can pad a word.
            columns += [self._width] * (-len(columns) % 64)
            word_weights += [1 << digit] * (len(columns) // 64 - len(word_weights))
        self._columns = np.array(columns, np.int64)
        self.word_weights = np.array(word_weights, np.int64)

    def pack(self, sets: Sequence[int]) -> Words:
        """A row of words for each set."""
        table = np.zeros((len(sets), len(self.word_weights)), np.uint64)
        for words, bits in zip(table, sets, strict=True):
            words[:] = np.packbits(to_flags(bits, self._width + 1)[self._columns]).view(np.uint64)
        return table

    def weigh(self, table: Words) -> Ints:
        return np.bitwise_count(table) @ self.word_weights
