"""A matrix as its file spells it, before anything is made of the values.

Each row is a string with one code a cell. That takes a byte or two a cell, and lets slicing and
`str.translate` do the work without numpy, which would take longer to load than most files to read.
"""

import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Self

from msadh.errors import InputError
from msadh.model.instance import Character
from msadh.writers.wording import shown

# In formats with one symbol a cell, the symbol is its own code. No file holds a polymorphism's.
POLYMORPHIC = "\0"
SYMBOLS = {chr(code): chr(code) for code in range(33, 127)} | {POLYMORPHIC: "(0 1)"}


class Coder(dict[object, str]):
    """Gives each different cell a code. `cells` leads back from a code to the cell's text."""

    def __init__(self) -> None:
        self.cells: dict[str, str] = {}

    def __missing__(self, cell: object) -> str:
        if not isinstance(cell, str):
            code = self["" if cell is None else str(int(cell) if isinstance(cell, int) else cell)]
            # No NaN equals another, so each would take an entry of its own.
            if not isinstance(cell, float) or cell == cell:
                self[cell] = code
            return code
        if len(self.cells) > sys.maxunicode:
            raise InputError(f"over the limit of {sys.maxunicode + 1:,} different values")
        code = self[cell] = chr(len(self.cells))
        self.cells[code] = cell
        return code

    def encode(self, row: Iterable[object]) -> str:
        return "".join(map(self.__getitem__, row))


@dataclass(frozen=True)
class Axis:
    """The rows or the columns: their names if they have any, and their lines in the file."""

    size: int
    names: Sequence[str] | None = None
    lines: Sequence[int] | None = None

    def place(self, index: int) -> str | None:
        return f"line {self.lines[index]}" if self.lines else None

    def keeping(self, flags: Sequence[bool]) -> Self:
        return replace(
            self,
            size=sum(flags),
            names=self.names and list(compress(self.names, flags)),
            lines=self.lines and list(compress(self.lines, flags)),
        )


@dataclass(frozen=True)
class Grid:
    """Taxa by sites.

    Attributes
    ----------
    cells
        The text that each code in `rows` stands for.
    coding
        What the format says of its states, or None where they must be told from the values.
    weights, characters
        Those that the file itself gives, one a site.
    """

    taxa: Axis
    sites: Axis
    rows: Sequence[str]
    cells: Mapping[str, str] = field(default_factory=lambda: SYMBOLS)
    coding: str | None = "binary"
    weights: Sequence[float] | None = None
    characters: Sequence[Character] | None = None

    def columns(self) -> list[str]:
        width = self.sites.size
        joined = "".join(self.rows)
        return [joined[column::width] for column in range(width)]

    def transposed(self) -> Self:
        if self.weights is not None:
            raise InputError("the file weights its columns, so they cannot be taxa")
        return replace(self, taxa=self.sites, sites=self.taxa, rows=self.columns(), characters=None)

    def without(self, columns: Collection[int]) -> Self:
        if not columns:
            return self
        flags = [column not in columns for column in range(self.sites.size)]
        cuts = sorted(columns)
        spans = list(map(slice, [0, *(cut + 1 for cut in cuts)], [*cuts, None]))
        return replace(
            self,
            sites=self.sites.keeping(flags),
            rows=["".join(map(row.__getitem__, spans)) for row in self.rows],
            weights=self.weights and list(compress(self.weights, flags)),
            characters=self.characters and list(compress(self.characters, flags)),
        )

    def site_name(self, column: int) -> str:
        return (self.sites.names[column] if self.sites.names else "") or f"c{column + 1}"

    def taxon_name(self, row: int) -> str:
        return self.taxa.names[row] if self.taxa.names else f"t{row + 1}"

    def place(self, row: int, column: int) -> str:
        line = self.taxa.place(row) or self.sites.place(column)
        cell = f"taxon {shown(self.taxon_name(row))}, site {shown(self.site_name(column))}"
        return f"{line}, {cell}" if line else cell
