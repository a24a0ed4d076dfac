"""Random choices that Hypothesis can shrink, at the price of a single draw."""

from random import Random

from hypothesis import strategies as st

from msadh.model.instance import Instance

_LENGTH = 96
_MARKED = 12


class Tape(Random):
    """Reads each choice from given bytes, so lower bytes give emptier matrices.

    Past their end it goes on as an ordinary generator.
    """

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self._left = content

    def getrandbits(self, count: int, /) -> int:
        size = (count + 7) // 8
        if size > len(self._left):
            return super().getrandbits(count)
        taken, self._left = self._left[:size], self._left[size:]
        return int.from_bytes(taken) & (1 << count) - 1

    def _randbelow(self, bound: int) -> int:
        # Random would draw again when out of range, and so shift all the later choices.
        return self.getrandbits(8 * ((bound.bit_length() + 9) // 8)) % bound


tapes = st.binary(min_size=_LENGTH, max_size=_LENGTH).map(Tape)
marks = st.binary(min_size=2 * _MARKED, max_size=2 * _MARKED)


def thin(instance: Instance, marked: bytes) -> Instance:
    """Drop the rows and columns whose mark is zero, but keep one of each.

    Such marks are seldom drawn. They let the shrinker remove a row from the middle of a tape.
    """
    rows = [row for row in range(instance.num_taxa) if row >= _MARKED or marked[row]]
    columns = [j for j in range(instance.num_characters) if j >= _MARKED or marked[_MARKED + j]]
    if (len(rows), len(columns)) == (instance.num_taxa, instance.num_characters):
        return instance
    return Instance.from_bits(
        len(columns) or 1, instance.select(taxa=rows or [0], characters=columns or [0]).must
    )
