"""A grid by columns, while it is being decided what its values mean and which columns are sites."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NoReturn

from msadh.errors import InputError
from msadh.readers.grid import Grid
from msadh.text.display import list_some
from msadh.text.values import Kind, Value, to_count, to_value
from msadh.text.wording import shown

WORDS = frozenset({Kind.TEXT, Kind.BOOLEAN, Kind.DOUBTFUL})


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
    uncounted
        Those left out that a site's index does not count.
    unedited, ordered
        As in `Legend`.
    is_binary
        Whether each site is one character, and not one for each of its edits.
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
        self.uncounted: set[int] = set()
        self.unedited: dict[str, str] = {}
        self.ordered: frozenset[str] = frozenset()
        self.is_binary = False

    def leave_out(self, columns: Collection[int]) -> None:
        self.sites = [j for j in self.sites if j not in columns]

    def used(self, columns: Iterable[int] | None = None) -> set[str]:
        """The codes in these columns, or in the sites."""
        return set().union(*(self.codes[j] for j in (self.sites if columns is None else columns)))

    def kinds(self, column: int) -> set[Kind]:
        return {self.values[code].kind for code in self.codes[column]} - {Kind.MISSING}

    def states(self, column: int) -> set[str]:
        values = map(self.values.__getitem__, self.codes[column])
        return {state for kind, state in values if kind is not Kind.MISSING}

    def highest(self, column: int) -> int:
        return max((to_count(state) or 0 for state in self.states(column)), default=0)

    def edits(self) -> set[str]:
        return {self.values[c].state for c in self.used() if self.values[c].kind is Kind.EDIT}

    def has(self, kind: Kind) -> bool:
        return any(self.values[code].kind is kind for code in self.used())

    def tally(self, columns: Iterable[int]) -> Counter[Value]:
        tally: Counter[Value] = Counter()
        for column in columns:
            for code, count in Counter(self._columns[column]).items():
                tally[self.values[code]] += count
        return tally

    def count_in_sites(self, kinds: Collection[Kind]) -> int:
        codes = {code for code in self.used() if self.values[code].kind in kinds}
        return sum(self._columns[j].count(c) for j in self.sites for c in self.codes[j] & codes)

    def name(self, column: int) -> str:
        return self.grid.site_name(column)

    def names(self, columns: Sequence[int]) -> str:
        return list_some([self.name(column) for column in columns])

    def accept(self, kinds: Collection[Kind], columns: Iterable[int] | None = None) -> None:
        """Take values of these kinds as states, if they occur in these columns or the sites."""
        for code in self.used(columns):
            kind, state = self.values[code]
            if kind in kinds:
                self.values[code] = Value(Kind.ZERO if state == "0" else Kind.EDIT, state)

    def first(self, codes: Collection[str], columns: Sequence[int]) -> tuple[int, int, str]:
        """The row, column and code of the first of these codes."""
        column = next(j for j in columns if any(code in codes for code in self.codes[j]))
        row, code = next(pair for pair in enumerate(self._columns[column]) if pair[1] in codes)
        return row, column, code

    def refuse(self, codes: Collection[str], cause: str, columns: Sequence[int]) -> NoReturn:
        row, column, code = self.first(codes, columns)
        cell = shown(self.grid.cells[code].strip())
        raise InputError(f"{cell} {cause}", place=self.grid.place(row, column))
