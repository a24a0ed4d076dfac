"""The cases of a user's generators: any values, each with the random numbers that made it."""

import json
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.text.decoding import read_text

from ..cases.kinds import MATRIX, Kind, Step
from ..checks.property import NotApplicable
from .draws import Playback, nearby_numbers, other_values, simpler_numbers

ENDING = ".draws.json"
VERSION = 1


class Drawn(NamedTuple):
    """A case of a generator.

    Attributes
    ----------
    matrix
        The value if that is an Instance. Any other is made again when it is needed.
    size
        The rows, columns and entries of the matrices in the value.
    """

    generator: int
    numbers: tuple[int, ...]
    ranges: tuple[int, ...]
    matrix: Instance | None
    size: tuple[int, ...]


Case = Drawn | Instance
"""The sweep, the gate and `replay` bring bare matrices."""


def matrix_in(case: object) -> Instance | None:
    matrix = case.matrix if isinstance(case, Drawn) else case
    return matrix if isinstance(matrix, Instance) else None


class Generators:
    """Drawing raises NotApplicable where a generator turns its own numbers down."""

    def __init__(self, functions: Sequence[Callable[[Random], Any]]) -> None:
        self._functions = functions

    def draw(self, generator: int, rng: Random) -> Drawn:
        return self._play(generator, (), rng.getrandbits(64))

    def _play(self, generator: int, numbers: Sequence[int], seed: int = 0) -> Drawn:
        playback = Playback(numbers, seed)
        value = self._functions[generator](playback)
        record = tuple(playback.numbers), tuple(playback.ranges)
        return Drawn(generator, *record, matrix_in(value), _size(value))

    def value_of(self, case: Case) -> Any:
        if isinstance(case, Drawn) and case.matrix is None:
            return self._functions[case.generator](Playback(case.numbers))
        return matrix_in(case) or case

    def to_kind(self) -> Kind:
        return Kind(
            self._save,
            self._load,
            key=lambda case: MATRIX.key(matrix) if (matrix := matrix_in(case)) else case,
            show=lambda case: _show(self.value_of(case)),
            smaller=self._smaller,
            shrink_by_hypothesis=False,
            rows=lambda case: MATRIX.rows(matrix) if (matrix := matrix_in(case)) else None,
            attachments=lambda case: (
                {ENDING: _to_file(case)} if isinstance(case, Drawn) and case.matrix else {}
            ),
            matrix=matrix_in,
            nearby=self._nearby,
            steer=self._steer,
        )

    def _nearby(self, case: Drawn, rng: Random) -> Drawn:
        numbers = nearby_numbers(case.numbers, case.ranges, rng)
        return self._play(case.generator, numbers, rng.getrandbits(32))

    def _steer(self, starts: list[Drawn], target: Instance, seconds: float) -> Drawn:
        """Coordinate descent on the numbers."""
        case = min(starts, key=lambda start: _distance(start.matrix, target))
        end, distance = time.monotonic() + seconds, _distance(case.matrix, target)
        step = last_gain = 0
        while distance and step - last_gain < len(case.numbers) and time.monotonic() < end:
            place, step = step % len(case.numbers), step + 1
            for value in other_values(case.numbers[place], case.ranges[place]):
                numbers = [*case.numbers[:place], value, *case.numbers[place + 1 :]]
                with suppress(NotApplicable):
                    other = self._play(case.generator, numbers)
                    if (nearer := _distance(other.matrix, target)) < distance:
                        case, distance, last_gain = other, nearer, step
        return case

    def _smaller(self, case: Case) -> Iterator[Instance | Step]:
        if not isinstance(case, Drawn):
            return iter(MATRIX.smaller(case))
        offers = simpler_numbers(case.numbers, case.ranges)
        return (Step(partial(self._if_simpler, case, numbers)) for numbers in offers)

    def _if_simpler(self, case: Drawn, numbers: Sequence[int]) -> Drawn | None:
        # A generator that fails on these numbers has no case for them.
        with suppress(Exception):
            other = self._play(case.generator, numbers)
            ranks = [(one.size, len(one.numbers), one.numbers) for one in (other, case)]
            return other if ranks[0] < ranks[1] else None
        return None

    def _save(self, case: Case) -> tuple[str, bytes]:
        if isinstance(case, Drawn) and case.matrix is None:
            return ENDING, _to_file(case)
        return MATRIX.save(self.value_of(case))

    def _load(self, path: Path) -> Case:
        """A matrix counts as the generator's only if the numbers beside it still give it."""
        if path.name.endswith(ENDING):
            return self._replay(path)
        matrix = MATRIX.load(path)
        with suppress(InputError):
            drawn = self._replay(path.with_name(path.stem + ENDING))
            if drawn.matrix and MATRIX.show(drawn.matrix) == MATRIX.show(matrix):
                return drawn
        return matrix

    def _replay(self, path: Path) -> Drawn:
        text = read_text(path)
        try:
            content = json.loads(text)
            version, generator = content["version"], content["generator"]
            numbers = [int(number, 16) for number in content["numbers"].split()]
        except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
            raise InputError("this is not a file of a generator's draws", str(path)) from None
        if version != VERSION:
            raise InputError(f"it has version {version}; this msadh reads {VERSION}", str(path))
        with suppress(NotApplicable):
            if type(generator) is int and 0 <= generator < len(self._functions):
                return self._play(generator, numbers)
        raise InputError("the claim's generator makes no case of it", str(path))


def _to_file(case: Drawn) -> bytes:
    numbers = " ".join(f"{number:x}" for number in case.numbers)
    content = {"version": VERSION, "generator": case.generator, "numbers": numbers}
    return json.dumps(content).encode() + b"\n"


def _distance(matrix: Instance | None, target: Instance) -> float:
    """In entries. Room for the target comes first, and more rows or columns may be zeros."""
    if matrix is None:
        return math.inf
    spare = matrix.num_taxa - target.num_taxa, matrix.num_characters - target.num_characters
    ones = zip_longest(matrix.must, target.must, fillvalue=0)
    allowed = zip_longest(matrix.allowed, target.allowed, fillvalue=0)
    weights = zip(*(map(m.to_cost, m.weights) for m in (matrix, target)), strict=False)
    return (
        sum(count / 100 if count > 0 else -count * 100 for count in spare)
        + sum((one ^ other).bit_count() for one, other in (*ones, *allowed))
        + sum(abs(one - other) / (one + other + 1) for one, other in weights)
    )


def _size(value: object) -> tuple[int, ...]:
    if isinstance(value, Instance):
        return value.num_taxa, value.num_characters, sum(map(int.bit_count, value.allowed))
    parts = value if isinstance(value, tuple) else ()
    return tuple(number for part in parts for number in _size(part))


def _show(value: object) -> str:
    if isinstance(value, Instance):
        return MATRIX.show(value)
    if type(value) in (tuple, list) and isinstance(value, tuple | list):
        return "(" + ", ".join(map(_show, value)) + ")"
    return f"{value}: {list(value.edges)}" if hasattr(value, "adj") else repr(value)  # type: ignore[attr-defined]
