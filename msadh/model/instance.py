"""The problem: taxa over binary characters, with unknown entries and weights."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import index, or_
from typing import NamedTuple, Self

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.legend import Legend

MILLION = 1_000_000
# Keeps every tree's cost, and the finer units that bounds use, inside 64-bit integers.
MAX_WEIGHT = 1_000_000

_ONES = str.maketrans("?", "0")
_ONES_AND_UNKNOWNS = str.maketrans("?", "1")


class Character(NamedTuple):
    """A binary character: a whole column, or one edited state of a multi-state site."""

    site: str
    state: str | None = None

    @property
    def name(self) -> str:
        return self.site if self.state is None else f"{self.site}:{self.state}"


@dataclass(frozen=True, repr=False)
class Instance:
    """An immutable matrix. The all-zero root is implied, and is not a taxon.

    Attributes
    ----------
    must, allowed
        For each taxon, its 1s, and its 1s and unknowns. Character j is bit j.
    weights
        The cost of gaining each character, in whole units of ``1 / scale``.
    scale
        1 when the weights are whole numbers, otherwise a million.
    notes
        What the reader understood or assumed. They take no part in equality.
    legend
        The file's own terms, for the outputs. Nor does this.
    """

    taxa: tuple[str, ...]
    characters: tuple[Character, ...]
    must: tuple[int, ...]
    allowed: tuple[int, ...]
    weights: tuple[int, ...]
    scale: int = 1
    notes: tuple[str, ...] = field(default=(), compare=False)
    legend: Legend = field(default_factory=Legend, compare=False)

    def __post_init__(self) -> None:
        if not len(self.taxa) == len(self.must) == len(self.allowed):
            raise InputError(f"{len(self.taxa)} taxon names for {len(self.must)} rows")
        if len(self.weights) != len(self.characters):
            raise InputError(f"{len(self.weights)} weights for {len(self.characters)} characters")
        if len(set(self.taxa)) != len(self.taxa):
            name = Counter(self.taxa).most_common(1)[0][0]
            raise InputError(f"two taxa are named {name!r}")
        if self.scale not in (1, MILLION):
            raise InputError(f"the scale must be 1 or {MILLION}, not {self.scale}")
        if not all(0 <= weight <= MAX_WEIGHT * self.scale for weight in self.weights):
            raise InputError(f"weights must lie between 0 and {MAX_WEIGHT:,}")
        width = self.num_characters
        for name, must, allowed in zip(self.taxa, self.must, self.allowed, strict=True):
            if must & allowed != must or allowed >> width:
                raise InputError(f"the row of {name!r} has a 1 where none is allowed")

    @classmethod
    def from_bits(
        cls,
        width: int,
        must: Iterable[int],
        allowed: Iterable[int] | None = None,
        *,
        taxa: Iterable[str] | None = None,
        weights: Sequence[float] | None = None,
    ) -> Self:
        """Taxa default to t1, t2, ... and characters to c1, c2, ..."""
        must = tuple(map(index, must))
        instance = cls(
            taxa=tuple((f"t{i + 1}" for i in range(len(must))) if taxa is None else taxa),
            characters=tuple(Character(f"c{j + 1}") for j in range(width)),
            must=must,
            allowed=must if allowed is None else tuple(map(index, allowed)),
            weights=(1,) * width,
        )
        return instance if weights is None else instance.with_weights(weights)

    @classmethod
    def from_strings(
        cls,
        rows: Iterable[str],
        *,
        taxa: Iterable[str] | None = None,
        weights: Sequence[float] | None = None,
    ) -> Self:
        """Rows of ``0``, ``1`` and ``?``."""
        rows = list(rows)
        width = len(rows[0]) if rows else len(weights or ())
        for number, row in enumerate(rows, 1):
            if len(row) != width:
                raise InputError(
                    f"{len(row)} entries, but row 1 has {width}", None, f"row {number}"
                )
            if stray := row.strip("01?"):
                raise InputError(f"{stray[0]!r} is not 0, 1 or ?", None, f"row {number}")
        must = [bits.from_string(row.translate(_ONES)) for row in rows]
        allowed = [bits.from_string(row.translate(_ONES_AND_UNKNOWNS)) for row in rows]
        return cls.from_bits(width, must, allowed, taxa=taxa, weights=weights)

    @property
    def num_taxa(self) -> int:
        return len(self.taxa)

    @property
    def num_characters(self) -> int:
        return len(self.characters)

    @property
    def is_complete(self) -> bool:
        return self.must == self.allowed

    @cached_property
    def is_unit_weight(self) -> bool:
        return all(weight == self.scale for weight in self.weights)

    @property
    def is_plain(self) -> bool:
        """The paper's setting: no unknowns and no weights."""
        return self.is_complete and self.is_unit_weight

    @cached_property
    def present(self) -> int:
        """The characters that some taxon has. Their number is the paper's m."""
        return reduce(or_, self.must, 0)

    @cached_property
    def terminals(self) -> frozenset[int]:
        """The paper's R: the distinct rows and the root, reading unknowns as 0."""
        return frozenset(self.must) | {0}

    def to_strings(self) -> list[str]:
        """The inverse of `from_strings`."""
        rows = []
        for must, allowed in zip(self.must, self.allowed, strict=True):
            row = list(bits.to_string(must, self.num_characters))
            for column in bits.members(allowed ^ must):
                row[column] = "?"
            rows.append("".join(row))
        return rows

    def units_of(self, characters: int) -> int:
        """The total weight of a set of characters, in units of ``1 / scale``."""
        if self.is_unit_weight:
            return characters.bit_count() * self.scale
        return sum(self.weights[column] for column in bits.members(characters))

    def to_cost(self, units: int) -> float:
        """Units as the user's cost. It stays an int when the weights are whole."""
        return units if self.scale == 1 else units / self.scale

    def with_weights(self, weights: Sequence[float]) -> Self:
        """The same matrix under other weights, rounded to millionths."""
        if not all(math.isfinite(weight) and 0 <= weight <= MAX_WEIGHT for weight in weights):
            raise InputError(f"weights must lie between 0 and {MAX_WEIGHT:,}")
        units = [round(float(weight) * MILLION) for weight in weights]
        scale = MILLION if any(unit % MILLION for unit in units) else 1
        whole = tuple(unit * scale // MILLION for unit in units)
        return replace(self, weights=whole, scale=scale, legend=replace(self.legend, priors={}))

    def with_unknowns_as_zero(self) -> Self:
        return replace(self, allowed=self.must)

    def select(
        self, *, taxa: Sequence[int] | None = None, characters: Sequence[int] | None = None
    ) -> Self:
        """The submatrix on the given row and column indices, in the given order."""
        rows = range(self.num_taxa) if taxa is None else taxa
        columns = range(self.num_characters) if characters is None else characters
        rows, columns = list(map(index, rows)), list(map(index, columns))
        return replace(
            self,
            taxa=tuple(self.taxa[row] for row in rows),
            characters=tuple(self.characters[column] for column in columns),
            must=tuple(bits.project((self.must[row] for row in rows), columns)),
            allowed=tuple(bits.project((self.allowed[row] for row in rows), columns)),
            weights=tuple(self.weights[column] for column in columns),
        )

    def __repr__(self) -> str:
        return f"<Instance: {self.num_taxa} taxa, {self.num_characters} characters>"
