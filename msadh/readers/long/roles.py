"""Tell whether a table is one of the long kinds, and which of its columns is which."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.choices import LONG_FORMATS, Choices
from msadh.readers.long.headings import (
    heads_cut_sites,
    heads_integrations,
    heads_measures,
    heads_mutations,
    heads_places,
    heads_states,
    heads_tapes,
    is_dna,
    is_gestalt,
)
from msadh.readers.long.table import Table
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables import labels
from msadh.readers.tables.records import column_named
from msadh.text.values import Kind, is_text, to_value
from msadh.text.wording import shown

_UNCLEAR = (
    "it is not clear which column is which: name them with --cell-column, --barcode-column and "
    "--site-column"
)


class Roles(NamedTuple):
    """`format` is None for alleles or tapes, where only the values can tell which."""

    format: str | None
    cell: int | None
    barcode: int | None
    sites: list[int]


def find_roles(table: Table, choices: Choices) -> Roles | None:
    """None for a table with a row a taxon and a column a site."""
    format = choices.format if choices.format in LONG_FORMATS else None
    is_asked = bool(format or choices.barcode_column)
    if not is_asked and (choices.transpose or choices.names is False):
        return None
    roles = _Search(table, choices, is_asked).roles(format)
    if roles is None and is_asked:
        raise InputError(_UNCLEAR)
    return roles


class _Search:
    def __init__(self, table: Table, choices: Choices, is_asked: bool) -> None:
        self._table, self._choices, self._is_asked = table, choices, is_asked
        self._free = [j for j, h in enumerate(table.header) if h not in choices.ignore_columns]
        self._repeats: bool | None = None

    def roles(self, format: str | None) -> Roles | None:
        choices, header = self._choices, self._table.header
        if not self._is_asked and not set(choices.site_columns) <= set(header):
            return None
        sites = [self._take(name) for name in choices.site_columns]
        barcode = self._take(choices.barcode_column) if choices.barcode_column else None
        if format in (None, "gestalt") and barcode is None:
            joined = [j for j in sites or self._free if self._holds_gestalt(j)]
            if joined := joined or (sites if format else []):
                self._free = [j for j in self._free if j != joined[0]]
                return Roles("gestalt", self._find_cell(is_optional=True), None, joined[:1])
        cell = self._find_cell(is_optional=False)
        if cell is None or format == "gestalt":
            return None
        self._free = [j for j in self._free if j != cell]
        if format != "pairs":
            barcode = self._find_barcode(cell) if barcode is None else barcode
            if barcode is not None or format or self._is_one_tape():
                self._free = [j for j in self._free if j != barcode]
                if found := sites or self._find_sites():
                    is_plain = not self._is_asked and self._is_plain(cell, barcode, found)
                    return None if is_plain else Roles(format, cell, barcode, found)
                if self._is_asked or self._has_several_integrations(barcode):
                    raise InputError(_UNCLEAR)
                self._free = sorted({*self._free, barcode or 0})
        mutations = (sites if format else None) or self._find_mutations(cell)
        return Roles("pairs", cell, None, mutations) if mutations else None

    def _take(self, name: str) -> int:
        column = column_named(name, self._table.header)
        self._free = [j for j in self._free if j != column]
        return column

    def _headed(self, *tests: Callable[[str], object]) -> list[int]:
        """The free columns that pass the first test that any passes."""
        header = self._table.header
        passing = ([j for j in self._free if header[j] and test(header[j])] for test in tests)
        return next(filter(None, passing), [])

    def _values(self, column: int) -> set[str]:
        return {v for v in self._table.head[column] if to_value(v).kind is not Kind.MISSING}

    def _share(self, column: int, fits: Callable[[str], object]) -> float:
        values = self._values(column)
        return sum(bool(fits(value)) for value in values) / (len(values) or 1)

    def _holds_gestalt(self, column: int) -> bool:
        if self._table.header[column] == "HMID":
            return True
        # A matrix whose sites are whole arrays has several such columns.
        fitting = (j for j in range(len(self._table.header)) if self._share(j, is_gestalt) > 0.5)
        return self._share(column, is_gestalt) > 0.5 and list(fitting) == [column]

    def _find_cell(self, is_optional: bool) -> int | None:
        if self._choices.cell_column:
            return self._take(self._choices.cell_column)
        if headed := self._headed(labels.heads_cells):
            return headed[0]
        barcodes = [j for j in self._free if self._share(j, labels.is_cell_barcode) > 0.5]
        header = self._table.header
        if barcodes := [j for j in barcodes if not heads_integrations(header[j])]:
            return barcodes[0]
        first = [j for j in self._free[:1] if not j and self._share(j, is_text) > 0.5]
        if is_optional:
            # Without names, the rows of a GESTALT table are alleles.
            named = [*self._headed(labels.heads_taxa), *first]
            return next(
                (j for j in named if len(self._values(j)) == len(self._table.head[j])), None
            )
        # Beside names that never repeat, a column like "sample" is metadata.
        are_names = len(self._values(0)) == len(self._table.head[0]) and not heads_mutations(
            header[0]
        )
        if first and (not header[0] or labels.heads_taxa(header[0]) or are_names):
            return 0
        return next(iter(self._headed(labels.heads_taxa) or first), None)

    def _do_cells_repeat(self, cell: int) -> bool:
        """Some tables are sorted so that no cell comes twice near the top."""
        if self._repeats is None:
            names = self._table.head[cell]
            if len(set(names)) == len(names):
                (names,) = self._table.fetch([cell])
            self._repeats = len(set(names)) < len(names)
        return self._repeats

    def _find_barcode(self, cell: int) -> int | None:
        sure = self._headed(heads_tapes, heads_integrations)
        # The bare words may name a character.
        if sure and self._table.header[sure[0]].lower() not in ("int", "tape"):
            return sure[0]
        header, head = self._table.header, self._table.head
        likely = sure or self._headed(heads_places, heads_mutations)
        if not likely and len(set(head[cell])) < len(head[cell]):
            likely = [j for j in self._free if not labels.stem(header[j])]
            likely = [j for j in likely if self._share(j, is_dna) == 1]
        for column in likely:
            pairs = set(zip(head[cell], head[column], strict=True))
            # One name that comes twice in a matrix is a slip, and must not make it a long table.
            if self._is_asked or (2 * len(pairs) > len(head[cell]) and self._is_long(cell, column)):
                return column
        return None

    def _is_one_tape(self) -> bool:
        sites = self._headed(lambda heading: labels.stem(heading) == "site")
        values = {value for j in sites for value in self._values(j) if not spelled_kind(value)}
        return len(sites) > 1 and bool(values) and all(map(is_dna, values))

    def _has_several_integrations(self, barcode: int | None) -> bool:
        is_sure = barcode is not None and bool(heads_integrations(self._table.header[barcode]))
        return is_sure and len(self._values(barcode or 0)) > 1

    def _is_long(self, cell: int, barcode: int) -> bool:
        if not self._do_cells_repeat(cell):
            return False
        cells, barcodes = self._table.fetch([cell, barcode])
        return len(set(zip(cells, barcodes, strict=True))) >= 1.2 * len(set(cells))

    def _is_plain(self, cell: int, barcode: int | None, sites: Sequence[int]) -> bool:
        """Whether it is a matrix of numbers that only mentions its one integration."""
        if barcode is None or any(self._share(j, is_text) for j in sites):
            return False
        if heads_tapes(self._table.header[barcode]) or self._do_cells_repeat(cell):
            return False
        return len(set(self._table.fetch([barcode])[0])) == 1

    def _find_sites(self) -> list[int]:
        header = self._table.header
        kept = self._headed(self._choices.keep_columns.__contains__)
        free = [j for j in self._free if header[j] and not labels.metadata_likeness(header[j])]
        stems = Counter(labels.stem(header[j]) for j in free)
        numbered = [j for j in free if labels.is_numbered(header[j])]
        longest = max((stems[labels.stem(header[j])] for j in numbered), default=0)
        numbered = [j for j in numbered if stems[labels.stem(header[j])] == longest]
        # The column "allele" of Cassiopeia's tables repeats the sites, joined together.
        by_content = [j for j in free if not heads_states(header[j]) and self._holds_edits(j)]
        in_series = [j for j in free if (stem := labels.stem(header[j])) and stems[stem] > 1]
        found = numbered or by_content or in_series or self._headed(heads_states)[:1]
        # The positions of a tape count in the order of their numbers, however the columns stand.
        order = (lambda j: (len(header[j]), header[j])) if found == numbered else None
        return sorted({*found, *kept}, key=order)

    def _holds_edits(self, column: int) -> bool:
        def is_edit(value: str) -> object:
            return is_allele(value) or spelled_kind(value) or (is_dna(value) and len(value) < 10)

        return bool(heads_cut_sites(self._table.header[column])) or (
            self._share(column, is_edit) > 0.5
        )

    def _find_mutations(self, cell: int) -> list[int]:
        header = self._table.header
        found = self._headed(heads_mutations, heads_places)[:1]
        others = [j for j in self._free if header[j] and j not in found]
        others = [j for j in others if not labels.metadata_likeness(header[j])]
        if not found and len(self._free) == 1 and (others or not header[self._free[0]]):
            found, others = self._free, []
            if self._share(found[0], is_text) <= 0.5:
                return []
        if not found or self._is_asked:
            return found
        if any(labels.stem(header[j]) or heads_states(header[j]) for j in others):
            return []
        if self._values(found[0]) <= {"0", "1"} or any(
            self._values(j) == {"0", "1"} for j in others
        ):
            return []
        if not (self._is_long(cell, found[0]) if others else self._do_cells_repeat(cell)):
            # With one mutation a cell, only the heading tells this from a matrix of one site.
            is_headed = heads_mutations(header[found[0]]) and not heads_states(header[found[0]])
            is_named = self._share(found[0], lambda v: is_text(v) and not spelled_kind(v)) == 1
            return found if is_headed and is_named and len(self._free) == 1 else []
        self._check_all_present(found[0])
        return found

    def _check_all_present(self, mutation: int) -> None:
        """A table of counts lists the mutations that a cell lacks too."""
        header = self._table.header
        measures = [j for j in self._free if j != mutation and heads_measures(header[j])]
        for column, values in zip(measures, self._table.fetch(measures), strict=True):
            if any(to_value(value).kind is Kind.ZERO for value in set(values)):
                raise InputError(
                    f"{shown(header[column])} measures each mutation, and is 0 in some rows: call "
                    "each as 0, 1 or ? in a column headed 'state', or keep only the rows of "
                    "mutations that are present"
                )
