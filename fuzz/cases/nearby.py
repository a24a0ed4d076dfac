"""Small random edits of a matrix, which the worst-case search moves by.

Bad instances for a greedy rule are made of overlapping sets, so besides flipping entries the edits
copy, join and intersect whole rows and columns. Others only reorder, since ties go by order.
"""

import dataclasses
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, reduce
from random import Random
from typing import Any, NamedTuple, Self

from msadh.model import bits
from msadh.model.instance import MAX_WEIGHT, Character, Instance

QUICK_SIZE = 14, 32
"""The rows and columns up to which the search can try hundreds of matrices a second."""
_LARGEST_NEW_WEIGHT = 9


class Box(NamedTuple):
    """Every matrix within these limits."""

    max_taxa: int
    max_characters: int
    unknowns: bool = False
    weights: bool = False

    @classmethod
    def around(cls, matrices: Iterable[Instance]) -> Self:
        sizes = [
            (m.num_taxa, m.present.bit_count(), not m.is_complete, not m.is_unit_weight)
            for m in matrices
        ]
        return cls(*map(max, zip((1, 1, False, False), *sizes, strict=True)))

    def holds(self, matrix: Instance) -> bool:
        return (
            0 < matrix.num_taxa <= self.max_taxa
            and 0 < matrix.num_characters <= self.max_characters
            and (self.unknowns or matrix.is_complete)
            and (self.weights or matrix.is_unit_weight)
        )


def without_zero_columns(matrix: Instance) -> Instance:
    return matrix.select(characters=bits.members(matrix.present) or None)


def fresh_matrix(rng: Random, box: Box) -> Instance:
    """As large as the box allows."""
    width = box.max_characters
    thinning = rng.choice([int.__and__, int.__xor__, int.__xor__, int.__or__])
    rows = (thinning(rng.getrandbits(width), rng.getrandbits(width)) for _ in range(box.max_taxa))
    return Instance.from_bits(width, rows)


def nearby_matrix(matrix: Instance, rng: Random, box: Box) -> Instance:
    """One edit away, or sometimes a few. The matrix must lie in the box, and so does the result."""
    draft = _Edited(matrix, rng, box)
    edits = _edits(box.unknowns, box.weights)
    rng.choice(edits)(draft)
    while rng.random() < 0.2:
        rng.choice(edits)(draft)
    must = tuple(draft.ones)
    allowed = tuple(map(int.__or__, must, draft.unknown)) if box.unknowns else must
    # An edit keeps a matrix valid, and validating it would take longer than many a check.
    edited = object.__new__(Instance)
    fields = {"must": must, "allowed": allowed, "weights": tuple(draft.weights)}
    vars(edited).update(_blank(len(must), draft.width), **fields, scale=matrix.scale)
    vars(edited)["present"] = reduce(int.__or__, must)
    return edited


@lru_cache(maxsize=512)
def _blank(height: int, width: int) -> dict[str, Any]:
    blank = Instance.from_bits(width, [0] * height)
    return {field.name: getattr(blank, field.name) for field in dataclasses.fields(blank)}


def plain_names(height: int, width: int) -> tuple[tuple[str, ...], tuple[Character, ...]]:
    """Of the taxa and of the characters."""
    blank = _blank(height, width)
    return blank["taxa"], blank["characters"]


class _Edited:
    """A matrix under edit. An entry that is in both `ones` and `unknown` is a 1."""

    def __init__(self, matrix: Instance, rng: Random, box: Box) -> None:
        self.ones = list(matrix.must)
        self.unknown = list(map(int.__xor__, matrix.must, matrix.allowed))
        self.weights = list(matrix.weights)
        self.width = len(self.weights)
        self._scale, self._rng, self._box = matrix.scale, rng, box

    def _row(self) -> int:
        return int(self._rng.random() * len(self.ones))

    def _column(self) -> int:
        return int(self._rng.random() * self.width)

    def flip(self) -> None:
        self.ones[self._row()] ^= 1 << self._column()

    def move_along_row(self) -> None:
        self.ones[self._row()] ^= 1 << self._column() | 1 << self._column()

    def _blend(self, one: int, other: int, size: int) -> int:
        """A neighbour of one set, or what it makes with another."""
        choice, bit = self._rng.random(), 1 << self._rng.randrange(size)
        if choice < 0.55:
            return one ^ bit if choice < 0.4 else one
        if choice < 0.85:
            return one & other if choice < 0.7 else one | other
        return bit if choice < 0.93 else self._rng.getrandbits(size)

    def replace_row(self, row: int | None = None) -> None:
        new = self._blend(self.ones[self._row()], self.ones[self._row()], self.width)
        self.ones[self._row() if row is None else row] = new

    def replace_column(self, column: int | None = None) -> None:
        one, other = (self._read(self._column()) for _ in range(2))
        new = self._blend(one, other, len(self.ones))
        column = self._column() if column is None else column
        kept = ~(1 << column)
        self.ones = [row & kept | (new >> i & 1) << column for i, row in enumerate(self.ones)]

    def _read(self, column: int) -> int:
        return sum([(row >> column & 1) << i for i, row in enumerate(self.ones)])

    def add_row(self) -> None:
        row = None
        if len(self.ones) < self._box.max_taxa:
            row = self._rng.randint(0, len(self.ones))
            self.ones.insert(row, self.ones[self._row()])
            self.unknown.insert(row, 0)
        self.replace_row(row)

    def add_column(self) -> None:
        column = None
        if self.width < self._box.max_characters:
            column, self.width = self.width, self.width + 1
            self.weights.append(self._rng.choice(self.weights))
        self.replace_column(column)

    def drop_row(self) -> None:
        if len(self.ones) > 1:
            row = self._row()
            del self.ones[row], self.unknown[row]

    def drop_column(self) -> None:
        if self.width > 1:
            column = self._column()
            low = (1 << column) - 1
            for rows in (self.ones, self.unknown):
                rows[:] = [row & low | row >> 1 & ~low for row in rows]
            del self.weights[column]
            self.width -= 1

    def move_row(self) -> None:
        source, target = self._row(), self._row()
        for rows in (self.ones, self.unknown):
            rows.insert(target, rows.pop(source))

    def swap_columns(self) -> None:
        one, other = self._column(), self._column()
        both = 1 << one | 1 << other
        for rows in (self.ones, self.unknown):
            rows[:] = [row ^ both if (row >> one ^ row >> other) & 1 else row for row in rows]
        self.weights[one], self.weights[other] = self.weights[other], self.weights[one]

    def hide(self) -> None:
        row, bit = self._row(), 1 << self._column()
        self.ones[row] &= ~bit
        self.unknown[row] ^= bit

    def reweigh(self) -> None:
        column, scale = self._column(), self._scale
        old, other = self.weights[column], self._rng.choice(self.weights)
        fresh = self._rng.randint(0, _LARGEST_NEW_WEIGHT) * scale
        new = self._rng.choice([old - scale, old + scale, old // 2, old * 2, other, fresh])
        self.weights[column] = min(max(new, 0), MAX_WEIGHT * scale)


@cache
def _edits(unknowns: bool, weights: bool) -> list[Callable[[_Edited], None]]:
    shares: dict[Callable[[_Edited], None], int] = {
        _Edited.flip: 14,
        _Edited.move_along_row: 1,
        _Edited.replace_row: 3,
        _Edited.replace_column: 2,
        _Edited.add_row: 4,
        _Edited.add_column: 2,
        _Edited.drop_row: 2,
        _Edited.drop_column: 2,
        _Edited.move_row: 3,
        _Edited.swap_columns: 1,
        _Edited.hide: 10 * unknowns,
        _Edited.reweigh: 10 * weights,
    }
    return [edit for edit, share in shares.items() for _ in range(share)]
