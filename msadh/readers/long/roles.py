"""Tell whether a table is one of the long kinds, and which of its columns is which."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from msadh.errors import InputError
from msadh.readers.choices import LONG_FORMATS, Choices
from msadh.readers.long.table import (
    Roles,
    Table,
    find_blank,
    heads_cut_sites,
    heads_integrations,
    heads_mutations,
    heads_places,
    heads_states,
    heads_tapes,
    is_dna,
    is_gestalt,
    tape_positions,
)
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables import labels
from msadh.text.records import column_named
from msadh.text.values import Sense, is_text, to_value

# No pipeline's table is wider. This spares a wide matrix the search.
_WIDEST = 500
# A longer sequence is a barcode, and not an insertion.
_LONGEST_INSERTION = 9
_UNCLEAR = (
    "it is not clear which column is which: name them with --cell-column, --barcode-column and "
    "--site-column"
)


def find_roles(table: Table, choices: Choices) -> Roles | None:
    """None for a table with a row a taxon and a column a site."""
    format = choices.format if choices.format in LONG_FORMATS else None
    is_asked = bool(format or choices.barcode_column)
    is_wide = choices.transpose or choices.names is False or len(table.header) > _WIDEST
    if choices.format == "table" or (is_wide and not is_asked):
        return None
    if is_asked and choices.transpose:
        raise InputError("a long table cannot be transposed")
    if not table.head(0):
        return None
    roles = _RoleSearch(table._replace(head=cache(table.head)), choices, is_asked).roles(format)
    if roles is None and is_asked:
        raise InputError(_UNCLEAR)
    return roles


class _RoleSearch:
    def __init__(self, table: Table, choices: Choices, is_asked: bool) -> None:
        self._table, self._choices, self._is_asked = table, choices, is_asked
        self._free = [j for j, h in enumerate(table.header) if h not in choices.ignore_columns]

    def roles(self, format: str | None) -> Roles | None:
        choices, header = self._choices, self._table.header
        if not self._is_asked and not set(choices.site_columns) <= set(header):
            return None
        sites = [self._take(name) for name in choices.site_columns]
        barcodes = [self._take(name) for name in choices.barcode_column]
        more = [self._take(name) for name in choices.cell_column[1:]]
        if format in (None, "gestalt") and not barcodes:
            joined = [j for j in sites or self._free if self._holds_gestalt(j)]
            if joined := joined or (sites if format else []):
                self._free = [j for j in self._free if j != joined[0]]
                cell = self._find_cell(is_optional=True)
                return Roles("gestalt", [] if cell is None else [cell, *more], [], joined[:1])
        cell = self._find_cell(is_optional=False)
        if cell is None or format == "gestalt" or (more and not self._is_asked):
            return None
        first = list(zip(*map(self._table.head, range(len(header))[:2]), strict=True))
        is_chromosome = cell in labels.find_coordinates(header, first)
        if is_chromosome and not (self._is_asked or choices.cell_column):
            return None
        self._free = [j for j in self._free if j != cell]
        if format != "pairs":
            keys = barcodes or self._find_barcode(cell)
            may_be_tapes = format == "tapes" or (not format and choices.states in (None, "lineage"))
            tapes = self._find_tapes(sites) if may_be_tapes else []
            if keys or format or tapes or self._is_one_tape():
                self._free = [j for j in self._free if j not in keys]
                if found := tapes or sites or self._find_sites(keys):
                    format = "tapes" if tapes else format
                    roles = Roles(format, [cell, *more], keys, found, bool(barcodes))
                    is_plain = keys and not self._is_asked and self._is_plain(cell, keys[0], found)
                    return None if is_plain else roles
                if self._is_asked or self._has_several_integrations(keys):
                    raise InputError(_UNCLEAR)
                self._free = sorted({*self._free, *keys})
        found = (sites if format else None) or self._find_mutations(cell)
        return Roles("pairs", [cell, *more], [], found, found == sites) if found else None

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
        return {v for v in self._table.head(column) if to_value(v).kind is not Sense.MISSING}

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
            return self._take(self._choices.cell_column[0])
        if headed := self._headed(labels.heads_cells):
            return headed[0]
        barcodes = [j for j in self._free if self._share(j, labels.is_cell_barcode) > 0.5]
        header = self._table.header
        if barcodes := [j for j in barcodes if not heads_integrations(header[j])]:
            return barcodes[0]
        first: list[int] = [j for j in self._free[:1] if not j and self._share(j, is_text) > 0.5]
        if is_optional:
            # Without names, the rows of a GESTALT table are alleles.
            return next(filter(self._all_differ, [*self._headed(labels.heads_taxa), *first]), None)
        # Beside names that never repeat, a column like "sample" is metadata.
        are_names = self._all_differ(0) and not heads_mutations(header[0])
        if first and (not header[0] or labels.heads_taxa(header[0]) or are_names):
            return 0
        if first and heads_mutations(header[0]):
            first = [1] if len(header) == 2 and self._share(1, is_text) > 0.5 else []
        return next(iter(self._headed(labels.heads_taxa) or first), None)

    def _all_differ(self, column: int) -> bool:
        return len(self._values(column)) == len(self._table.head(column))

    def _do_cells_repeat(self, cell: int) -> bool:
        """Some tables are sorted so that no cell comes twice near the top."""
        names = self._table.head(cell)
        names = self._table.fetch([cell])[0] if len(set(names)) == len(names) else names
        return len(set(names)) < len(names)

    def _find_barcode(self, cell: int) -> list[int]:
        header, head = self._table.header, self._table.head
        sure = self._headed(heads_tapes, heads_integrations)
        # The bare words may name a character.
        if sure and header[sure[0]].lower() not in ("int", "tape"):
            return sure[:1]
        likely = sure or self._headed(heads_places, heads_mutations)
        if not likely and len(set(head(cell))) == len(head(cell)):
            return []
        # The other columns of a melted matrix can only say where each state is.
        states = [j for j in self._find_sites([]) if j not in likely[:1]]
        places = [j for j in self._free if len(states) == 1 and j not in states and header[j]]
        unnumbered = [j for j in self._free if not labels.stem(header[j])]
        likely = likely or [j for j in unnumbered if self._share(j, is_dna) == 1]
        if not likely and not labels.heads_sites(header[cell]):
            likely = [j for j in places if j in unnumbered and self._share(j, is_text) == 1]
            likely = [j for j in likely if not labels.heads_clones(header[j])]
        few = len(head(cell)) / 4
        places = [j for j in places if len(self._values(j)) <= few or self._share(j, is_text) == 1]
        for column in likely:
            # One name that comes twice in a matrix is a slip, and must not make it a long table.
            keys = (zip(head(cell), head(column), head(j), strict=True) for j in [column, *places])
            are_distinct = any(2 * len(set(each)) > len(head(cell)) for each in keys)
            if self._is_asked or (are_distinct and self._is_long(cell, column)):
                return [column]
        return []

    def _find_tapes(self, sites: list[int]) -> list[int]:
        """The columns whose every value is a whole tape, such as ``GATG|ACT|U|U``."""

        def width(column: int) -> int:
            widths = {len(tape_positions(value)) for value in self._values(column)}
            return widths.pop() if len(widths) == 1 else 0

        joined = [j for j in sites or self._free if width(j) > 1]
        # Beside columns of states, such text is only a label.
        others = [self._table.header[j] for j in self._free if j not in joined and self._values(j)]
        if not sites and any(map(labels.is_numbered, others)):
            return []
        groups = ([j for j in joined if width(j) == each] for each in set(map(width, joined)))
        found = [g for g in groups if find_blank(set().union(*map(self._values, g)))]
        return sorted(j for group in found for j in group)

    def _is_one_tape(self) -> bool:
        sites = self._headed(lambda heading: labels.stem(heading) == "site")
        values = {value for j in sites for value in self._values(j) if not spelled_kind(value)}
        return len(sites) > 1 and bool(values) and all(map(is_dna, values))

    def _has_several_integrations(self, barcodes: list[int]) -> bool:
        header = self._table.header
        return any(heads_integrations(header[j]) and len(self._values(j)) > 1 for j in barcodes)

    def _is_long(self, cell: int, barcode: int) -> bool:
        if not self._do_cells_repeat(cell):
            return False
        cells, barcodes = self._table.fetch([cell, barcode])
        return len(set(zip(cells, barcodes, strict=True))) >= 1.2 * len(set(cells))

    def _is_plain(self, cell: int, barcode: int, sites: Sequence[int]) -> bool:
        """Whether it is a matrix of numbers that only mentions its one integration."""
        if any(self._share(j, is_text) for j in sites):
            return False
        if heads_tapes(self._table.header[barcode]) or self._do_cells_repeat(cell):
            return False
        return len(set(self._table.fetch([barcode])[0])) == 1

    def _find_sites(self, barcodes: list[int]) -> list[int]:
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
        if not found and self._has_several_integrations(barcodes):
            # Of what is left, only the states can be numbers.
            found = [j for j in free if not self._share(j, is_text)]
            found = found if len(found) == 1 else []
        # The positions of a tape count in the order of their numbers, however the columns stand.
        order = (lambda j: (len(header[j]), header[j])) if found == numbered else None
        return sorted({*found, *kept}, key=order)

    def _holds_edits(self, column: int) -> bool:
        def is_edit(value: str) -> object:
            is_insertion = is_dna(value) and len(value) <= _LONGEST_INSERTION
            return is_insertion or is_allele(value) or spelled_kind(value)

        is_known = bool(heads_cut_sites(self._table.header[column]))
        return is_known or self._share(column, is_edit) > 0.5

    def _find_mutations(self, cell: int) -> list[int]:
        header = self._table.header
        found = self._headed(heads_mutations, heads_places)[:1]
        place = [j for j in labels.find_coordinates(header) if j in self._free]
        if not found and place and self._do_cells_repeat(cell):
            # Any other first column may as well name the gene.
            is_cell = labels.heads_taxa(header[cell]) or self._share(cell, labels.is_cell_barcode)
            return place if is_cell or self._choices.cell_column else []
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
        if self._values(found[0]) <= {"0", "1"}:
            return []
        if not (self._is_long(cell, found[0]) if others else self._do_cells_repeat(cell)):
            # With one mutation a cell, only the heading tells this from a matrix of one site.
            is_headed = heads_mutations(header[found[0]]) and not heads_states(header[found[0]])
            is_named = self._share(found[0], lambda v: is_text(v) and not spelled_kind(v)) == 1
            return found if is_headed and is_named and len(self._free) == 1 else []
        return found
