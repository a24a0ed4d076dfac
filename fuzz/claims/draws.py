"""A generator's random numbers, kept so that they can be edited and played back.

Whatever the numbers, the generator's output is one of its own cases. Searching and shrinking on
them therefore never leaves the family that a claim is about. The idea is Hypothesis's.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from random import Random
from typing import Any

from hypothesis import strategies as st

from ..cases.smaller import with_a_run_removed
from ..checks.property import NotApplicable

_FRACTIONS = 1 << 53
_WIDEST_PLAIN_RANGE = 1 << 24
_LONGEST_RUN = 16
# The first few numbers usually give a size.
_SIZES_AMONG, _LARGEST_COUNT = 3, 64


class Playback(Random):
    """Gives these numbers, then fresh ones, and records each with the range it was asked in."""

    def __init__(self, numbers: Sequence[int], seed: int = 0) -> None:
        super().__init__(seed)
        self._given = numbers
        self.numbers: list[int] = []
        self.ranges: list[int] = []

    def _randbelow(self, bound: int) -> int:
        place = len(self.numbers)
        if place < len(self._given):
            number = self._given[place] % bound
        else:
            number = super().getrandbits(bound.bit_length() + 32) % bound
        self.numbers.append(number)
        self.ranges.append(bound)
        return number

    def getrandbits(self, count: int, /) -> int:
        return self._randbelow(1 << count)

    def random(self) -> float:
        return self._randbelow(_FRACTIONS) / _FRACTIONS


def nearby_numbers(numbers: Sequence[int], ranges: Sequence[int], rng: Random) -> list[int]:
    edited = list(numbers)
    while edited:
        place, other = rng.randrange(len(edited)), rng.randrange(len(edited))
        bound, choice = ranges[min(place, len(ranges) - 1)], rng.random()
        run = edited[other : other + rng.randint(1, _LONGEST_RUN)]
        if choice < 0.6 and bound != _FRACTIONS:
            edited[place] ^= 1 << rng.randrange(max((bound - 1).bit_length(), 1))
        elif choice < 0.6:
            # A fraction is mostly compared with a threshold, which its far end is beyond.
            edited[place] = 0 if edited[place] > bound // 2 else bound - 1
        elif choice < 0.75:
            edited[place] = rng.randrange(bound)
        elif choice < 0.85:
            edited[place], edited[other] = edited[other], edited[place]
        elif choice < 0.9:
            edited[place] = rng.choice([int.__and__, int.__or__])(run[0], rng.choice(edited))
        elif choice < 0.96:
            edited[place : place + len(run)] = run
        elif choice < 0.98:
            edited[place:place] = run
        else:
            del edited[other : other + len(run)]
        if rng.random() < 0.85:
            break
    return edited


def other_values(number: int, bound: int) -> list[int]:
    """Enough to reach any value that matters, one change at a time."""
    if bound == _FRACTIONS:
        return [0, bound - 1]
    flips = [number ^ 1 << bit for bit in range(min(bound.bit_length(), _LARGEST_COUNT))]
    values = range(bound) if bound <= _LONGEST_RUN else flips
    return [value for value in values if number != value < bound]


def simpler_numbers(numbers: Sequence[int], ranges: Sequence[int]) -> Iterator[list[int]]:
    """Candidates only: whether one is simpler shows in the case that it gives."""
    for kept in with_a_run_removed(len(numbers)):
        yield [numbers[place] for place in kept]
    for place, (number, bound) in enumerate(zip(numbers, ranges, strict=True)):
        values = [0, bound - 1] if bound == _FRACTIONS else [0, number // 2]
        if bound <= _WIDEST_PLAIN_RANGE:
            values += [number & ~(1 << bit) for bit in range(number.bit_length())]
        if bound <= _LARGEST_COUNT:
            values += [number - 1, bound - 1]
        for value in dict.fromkeys(values):
            if 0 <= value != number:
                yield [*numbers[:place], value, *numbers[place + 1 :]]
    # To lose an item from the middle of a list, its count must fall as its numbers go.
    for place, number in enumerate(numbers[:_SIZES_AMONG]):
        for length in (
            range(1, _LONGEST_RUN + 1) if number and ranges[place] <= _LARGEST_COUNT else ()
        ):
            for start in range(place + 1, len(numbers) - length):
                before = [*numbers[:place], number - 1, *numbers[place + 1 : start]]
                yield before + list(numbers[start + length :])


def as_function(strategy: st.SearchStrategy[Any]) -> Callable[[Random], Any] | None:
    """The strategy as a function of random numbers.

    Hypothesis has no public way to do this. None if its private one has changed.
    """
    draw = _drawer()
    return partial(draw, strategy) if draw else None


@cache
def _drawer() -> Callable[[st.SearchStrategy[Any], Random], Any] | None:
    with suppress(Exception):
        from hypothesis.control import BuildContext
        from hypothesis.errors import StopTest, UnsatisfiedAssumption
        from hypothesis.internal.conjecture.data import ConjectureData
        from hypothesis.internal.conjecture.providers import HypothesisProvider

        class OneNumberEach(HypothesisProvider):
            """So that editing one number changes one choice."""

            _random: Any

            def _maybe_draw_constant(self, *arguments: Any, **settings: Any) -> None:
                return None

            def draw_integer(
                self, min_value: Any = None, max_value: Any = None, **more: Any
            ) -> int:
                if None in (min_value, max_value) or max_value - min_value > _WIDEST_PLAIN_RANGE:
                    return super().draw_integer(min_value, max_value, **more)
                return self._random.randint(min_value, max_value)

        takes_test = "wrapped_test" in inspect.signature(BuildContext).parameters
        settings: dict[str, Any] = {"wrapped_test": as_function} if takes_test else {}

        def draw(strategy: st.SearchStrategy[Any], rng: Random) -> Any:
            data = ConjectureData(random=rng, provider=OneNumberEach)
            try:
                with BuildContext(data, **settings):
                    return data.draw(strategy)
            except (StopTest, UnsatisfiedAssumption):
                raise NotApplicable from None

        if draw(st.integers(3, 9), Playback([2])) == 5:
            return draw
    return None
