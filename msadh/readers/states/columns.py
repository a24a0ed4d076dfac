"""A grid by columns, while it is being decided what its values mean and which columns are sites."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from typing import NoReturn, Self

from msadh.errors import InputError
from msadh.readers.grid import Grid
from msadh.text.display import list_some
from msadh.text.values import UNKNOWN, Sense, Value, to_count, to_value
from msadh.text.wording import shown

WORDS = frozenset({Sense.TEXT, Sense.BOOLEAN, Sense.DOUBTFUL})


class Columns:
    """
    Attributes
    ----------
    codes
        The codes that occur in each column.
    values
        What each code means. In the end, in a site, it is always a zero, an edit or unknown.
    sites
        The columns that have not been left out.
    every_site
        The names that a site's index may count: also those of some columns that were left out.
    row_names
        Those of all sites, which in a table that was turned are the file's rows.
    unedited, ordered
        As in `Legend`.
    coding
        A value of `--states`, or None if each state was taken for an edit of its own.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._columns = grid.columns()
        self.codes = [set(column) for column in self._columns]
        self.values = {
            code: grid.values.get(code) or to_value(grid.cells[code])
            for code in set().union(*self.codes)
        }
        self.sites = list(range(grid.sites.size))
        self.every_site = self.row_names = self.names_of_sites()
        self.unedited: dict[str, str] = {}
        self.ordered: frozenset[str] = frozenset()
        self.coding: str | None = None

    @property
    def is_binary(self) -> bool:
        """Whether each site is one character, and not one for each of its edits."""
        values = [self.values[code] for code in self.used()]
        # A polymorphism of later steps has surely taken the first.
        sets = (state for kind, state in values if kind is Sense.POLYMORPHIC and self.ordered)
        has_steps = any(not set(state) & set("0?") and "-1" not in state for state in sets)
        are_ones = all(state == "1" for kind, state in values if kind is Sense.EDIT)
        return self.coding != "lineage" and are_ones and not (self.unedited or has_steps)

    def part(self, rows: Sequence[int]) -> Self:
        """Some rows of the file, under the same meanings."""
        if not self.grid.is_turned:
            return self.on(self.grid.part(rows))
        wanted = set(map(self.row_names.__getitem__, rows))
        part = self.keeping([j for j in self.sites if self.name(j) in wanted])
        part.every_site = [name for name in self.every_site if name in wanted]
        return part

    def on(self, grid: Grid) -> Self:
        other = copy(self)
        other.grid, other._columns = grid, grid.columns()
        other.codes = list(map(set, other._columns))
        return other

    def keeping(self, sites: list[int]) -> Self:
        other = copy(self)
        other.sites = sites
        return other

    def grid_of_sites(self) -> Grid:
        return self.grid.without(set(range(self.grid.sites.size)) - set(self.sites))

    def names_of_sites(self) -> list[str]:
        return list(map(self.name, self.sites))

    def column(self, column: int) -> str:
        return self._columns[column]

    def leave_out(self, columns: Collection[int]) -> None:
        self.sites = [j for j in self.sites if j not in columns]

    def used(self, columns: Iterable[int] | None = None) -> set[str]:
        """The codes in these columns, or in the sites."""
        return set().union(*(self.codes[j] for j in (self.sites if columns is None else columns)))

    def kinds(self, column: int) -> set[Sense]:
        return {self.values[code].kind for code in self.codes[column]} - {Sense.MISSING}

    def states(self, column: int) -> set[str]:
        values = map(self.values.__getitem__, self.codes[column])
        return {state for kind, state in values if kind is not Sense.MISSING}

    def highest(self, column: int) -> int:
        return max((to_count(state) or 0 for state in self.states(column)), default=0)

    def edits(self) -> set[str]:
        return {self.values[c].state for c in self.used() if self.values[c].kind is Sense.EDIT}

    def has(self, kind: Sense) -> bool:
        return any(self.values[code].kind is kind for code in self.used())

    def tally(self, columns: Iterable[int]) -> Counter[Value]:
        tally: Counter[Value] = Counter()
        for column in columns:
            for code, count in Counter(self._columns[column]).items():
                tally[self.values[code]] += count
        return tally

    def commonest(self) -> str | None:
        tally = self.tally(self.sites[:1000]).most_common()
        return next((state for (kind, state), _ in tally if kind not in UNKNOWN), None)

    def count_in_sites(self, kinds: Collection[Sense]) -> Counter[str]:
        codes = {code for code in self.used() if self.values[code].kind in kinds}
        counts: Counter[str] = Counter()
        for j in self.sites:
            counts.update({code: self._columns[j].count(code) for code in self.codes[j] & codes})
        return counts

    def name(self, column: int) -> str:
        return self.grid.site_name(column)

    def names(self, columns: Sequence[int]) -> str:
        return list_some([self.name(column) for column in columns])

    def accept(self, kinds: Collection[Sense], columns: Iterable[int] | None = None) -> None:
        """Take values of these kinds as states, if they occur in these columns or the sites."""
        for code in self.used(columns):
            kind, state = self.values[code]
            if kind in kinds:
                self.values[code] = Value(Sense.ZERO if state == "0" else Sense.EDIT, state)

    def first(self, codes: Collection[str], columns: Sequence[int]) -> tuple[int, int, str]:
        """The row, column and code of the first of these codes."""
        column = next(j for j in columns if any(code in codes for code in self.codes[j]))
        row, code = next(pair for pair in enumerate(self._columns[column]) if pair[1] in codes)
        return row, column, code

    def refuse(self, codes: Collection[str], cause: str, columns: Sequence[int]) -> NoReturn:
        row, column, code = self.first(codes, columns)
        cell = shown(self.grid.cells[code].strip())
        raise InputError(f"{cell} {cause}", place=self.grid.place(row, column))
