"""Random choices that Hypothesis can shrink, at the price of a single draw."""

from random import Random

from hypothesis import strategies as st

_LENGTH = 96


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
