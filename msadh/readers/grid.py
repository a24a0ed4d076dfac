"""A matrix as its file spells it, before anything is made of the values.

Each row is a string with one code a cell. That takes a byte or two a cell, and lets slicing and
`str.translate` do the work without numpy, which would take longer to load than most files to read.
"""

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, Self, TypeVar

from msadh.errors import InputError
from msadh.model.instance import Character
from msadh.text.values import Value
from msadh.text.wording import counted, shown

_Item = TypeVar("_Item")

# In formats with one symbol a cell, the symbol is its own code. No file holds a polymorphism's.
POLYMORPHIC = "\0"
TAPE_JOINER = "-"
SYMBOLS = {chr(code): chr(code) for code in range(33, 127)} | {POLYMORPHIC: "(0 1)"}
NAME_THE_COLUMNS = (
    "if there is a row for each cell and barcode, name the columns with --cell-column, "
    "--barcode-column and --site-column"
)


def made_unique(names: Sequence[str]) -> list[str]:
    """A second ``wing`` becomes ``wing_2``, unless that name is taken."""
    taken, counts, unique = set(names), dict[str, int](), []
    for name in names:
        new = name
        while name in counts and new in taken:
            counts[name] += 1
            new = f"{name}_{counts[name]}"
        counts.setdefault(name, 1)
        taken.add(new)
        unique.append(new)
    return unique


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


def check_names(axis: Axis, what: str, may_be_long: bool = False) -> None:
    names = axis.names or ()
    if all(names) and len(set(names)) == len(names):
        return
    first: dict[str, int] = {}
    for index, name in enumerate(names):
        place = axis.place(index) or f"number {index + 1} of the {what}"
        if not name:
            raise InputError("a taxon has no name", place=place)
        if first.setdefault(name, index) != index:
            earlier = axis.place(first[name]) or f"number {first[name] + 1}"
            cause = f"duplicate name: two {what} are named {shown(name)} (see {earlier})"
            if may_be_long and len(names) - len(set(names)) > min(1, len(names) / 4):
                cause += (
                    f"; {NAME_THE_COLUMNS}; if two columns make a name, give --cell-column twice"
                )
            raise InputError(cause, place=place)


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
    values
        What codes mean, where the reader has settled that already.
    corner
        The heading of the names, or None if the format has no place for one.
    metadata
        Columns that the file keeps apart from the sites, with a label for each taxon. Only those
        that were asked for are here, and `other_headings` names them all.
    alphabet
        The file's symbols in their order, if it declares them.
    ancestors, ordered, excluded
        By name: the root's state at the sites where it is not 0, the sites whose states are
        ordered, and those that the file says to leave out.
    stated, roles
        The options and the roles of columns, as `ReadingPlan` has them, that are settled so far.
    spellings
        The file's texts for each code, where a code is not one text.
    is_selected
        Whether only some rows are wanted at a time, so that the others may have the same names.
    is_tape
        Whether each state is a prefix, which ends in the symbol that was written at its site.
    is_headed, is_turned
        Whether the file named its sites, and whether it had them in rows.
    """

    taxa: Axis
    sites: Axis
    rows: Sequence[str]
    cells: Mapping[str, str] = field(default_factory=lambda: SYMBOLS)
    coding: str | None = "binary"
    weights: Sequence[float] | None = None
    characters: Sequence[Character] | None = None
    values: Mapping[str, Value] = field(default_factory=dict)
    corner: str | None = None
    metadata: Mapping[str, Sequence[str]] = field(default_factory=dict)
    other_headings: Sequence[str] = ()
    alphabet: str = ""
    ancestors: Mapping[str, str] = field(default_factory=dict)
    ordered: frozenset[str] = frozenset()
    excluded: frozenset[str] = frozenset()
    title: str = ""
    stated: Mapping[str, Any] = field(default_factory=dict)
    roles: Mapping[str, Sequence[str]] = field(default_factory=dict)
    spellings: Mapping[str, Collection[str]] | None = None
    is_selected: bool = False
    is_tape: bool = False
    is_headed: bool = False
    is_turned: bool = False

    @classmethod
    def of_rows(
        cls, rows: Iterable[tuple[int, Sequence[object]]], width: int | None, coding: str | None
    ) -> Self:
        """Each comes with its line, or 0 if it has none. Without a `width`, the first gives it."""
        coder, coded, lines = Coder(), list[str](), list[int]()
        # A state of one symbol is its own code, as it is where each state has one.
        coder.encode(map(chr, range(ord("~") + 1)) if coding else ())
        for line, row in rows:
            width = len(row) if width is None else width
            if len(row) != width:
                entries = counted(len(row), "entry", "entries")
                place = f"line {line}" if line else f"row {len(coded) + 1}"
                raise InputError(f"ragged row: {entries} in place of {width}", place=place)
            lines += [line] if line else []
            try:
                coded.append(coder.encode(row))
            except TypeError:
                # A list or a set of states cannot be a key, but its text can.
                coded.append(coder.encode(c if isinstance(c, Hashable) else str(c) for c in row))
        return cls(
            Axis(len(coded), None, lines or None), Axis(width or 0), coded, coder.cells, coding
        )

    @property
    def headings(self) -> list[str]:
        return [*self.other_headings, *(self.sites.names or ())]

    def labels(self, heading: str) -> Sequence[str] | None:
        """What a column says of each taxon, if there is such a column."""
        if heading in self.metadata:
            return self.metadata[heading]
        if self.coding is not None or heading not in (self.sites.names or ()):
            return None
        return self.texts((self.sites.names or ()).index(heading))

    def texts(self, column: int, most: int | None = None) -> list[str]:
        codes = [row[column] for row in self.rows[:most]]
        return list(map({code: self.cells[code].strip() for code in set(codes)}.__getitem__, codes))

    def stating(self, **options: Any) -> Self:
        return replace(self, stated={**self.stated, **options})

    def with_role(self, role: str, headings: Iterable[str]) -> Self:
        return replace(self, roles={**self.roles, role: [*self.roles.get(role, ()), *headings]})

    def without_labels(self, headings: Collection[str]) -> Self:
        """Without the columns that select rows."""
        own = set(headings) - self.metadata.keys()
        found = {j for j, name in enumerate(self.sites.names or ()) if name in own}
        grid = replace(self, is_selected=bool(headings)).with_role("label", headings)
        return grid.without(found)

    def part(self, rows: Sequence[int]) -> Self:
        def chosen(items: Sequence[_Item]) -> list[_Item]:
            return list(map(items.__getitem__, rows))

        lines = self.taxa.lines and chosen(self.taxa.lines)
        taxa = Axis(len(rows), list(map(self.taxon_name, rows)), lines)
        metadata = {name: chosen(labels) for name, labels in self.metadata.items()}
        return replace(self, taxa=taxa, rows=chosen(self.rows), metadata=metadata)

    def columns(self) -> list[str]:
        width = self.sites.size
        joined = "".join(self.rows)
        return [joined[column::width] for column in range(width)]

    def transposed(self) -> Self:
        if self.weights is not None:
            raise InputError("the file weights its columns, so they cannot be taxa")
        if self.ancestors or self.ordered or self.excluded:
            raise InputError("the file treats its columns as characters, so they cannot be taxa")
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
