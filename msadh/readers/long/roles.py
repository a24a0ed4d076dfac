"""Tell whether a table is one of the long kinds, and which of its columns is which."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.choices import LONG_FORMATS, Choices
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables import labels
from msadh.text.records import column_named
from msadh.text.values import Sense, is_text, to_value


def _heading(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.IGNORECASE).fullmatch


_SUFFIX = r"[ _.]?(?:bc|id|barcode|name)?"
heads_tapes = _heading(rf"target[ _.]?(?:bc|barcode)|tape{_SUFFIX}")
heads_integrations = _heading(rf"int(?:egration)?{_SUFFIX}|static[ _.]?(?:bc|id|barcode)")
# In a plain matrix these may head metadata, so they count only if the cells repeat.
heads_places = _heading(rf"barcode|bc|(?:target|locus|site|character|array|cassette){_SUFFIX}")
heads_mutations = _heading(
    rf"(?:mutation|mut|variant|snv|snp|indel|edit|allele|scar|event|gene|trait|marker)s?{_SUFFIX}"
)
heads_states = _heading(r"state|allele|indel|edit|genotype|gt|value|call|status|present|outcome")
heads_measures = _heading(
    r"(?:.*[ _.])?(?:v?af|ccf|ad|freq\w*|frac\w*|prob\w*|heteroplasmy)"
    r"|(?:(?:alt|var|mut)\w*?|n|t_alt)?[ _.]?(?:reads?|counts?|umis?|depth)|alt|var"
)
heads_umis = _heading(r"(?:n|num|total)?[ _.]?umis?[ _.]?(?:counts?)?")
heads_cut_sites = _heading(r"RNF2|HEK3|EMX1")
is_dna = re.compile(r"[ACGTN]{3,}").fullmatch
_TARGET = r"(?:NONE|UNKNOWN|\d+[DIS]\+\d+[+\dA-Z&]*+)"
is_gestalt = re.compile(rf"{_TARGET}(?:[-_]{_TARGET})+").fullmatch
tape_positions = re.compile(r"[|;,:_]|(?<=\w)-(?=\w)|\s++").split
# No pipeline's table is wider. This spares a wide matrix the search.
_WIDEST = 500
# A longer sequence is a barcode, and not an insertion.
_LONGEST_INSERTION = 9
_UNCLEAR = (
    "it is not clear which column is which: name them with --cell-column, --barcode-column and "
    "--site-column"
)


class Table(NamedTuple):
    """A file's or a data frame's columns, as text, before it is known what they are.

    Attributes
    ----------
    head, fetch
        Give the first values of a column, and some columns whole.
    place
        What messages call a row.
    has_header
        None for a frame.
    """

    header: list[str]
    head: Callable[[int], list[str]]
    fetch: Callable[[Sequence[int]], list[list[str]]]
    place: Callable[[int], str]
    has_header: bool | None


class Roles(NamedTuple):
    """`format` is None for alleles or tapes, where only the values can tell which.

    `is_stated` is whether the user named the columns that tell one site from another.
    """

    format: str | None
    cells: list[int]
    barcodes: list[int]
    sites: list[int]
    is_stated: bool = False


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


def find_blank(tapes: set[str]) -> str | None:
    """What fills the unwritten positions, if each of the texts is a whole tape."""
    split = [tape_positions(tape) for tape in tapes]
    if len(set(map(len, split))) != 1 or len(split[0]) <= 2 or any(map(is_allele, tapes)):
        return None
    # Whatever follows a blank is blank, so a blank ends every tape that has one.
    blanks = [
        last
        for last, _ in Counter(tape[-1] for tape in split).most_common(3)
        if not is_dna(last) and (is_text(last) or to_value(last).kind is not Sense.EDIT)
        if all(set(tape[tape.index(last) :]) == {last} for tape in split if last in tape)
    ]
    symbols = {symbol for tape in split for symbol in tape} - set(blanks[:1])
    is_filled = blanks and any(tape.count(blanks[0]) > 1 for tape in split)
    return blanks[0] if is_filled and all(map(str.isalnum, symbols)) else None


class _RoleSearch:
    def __init__(self, table: Table, choices: Choices, is_asked: bool) -> None:
        self._table, self._choices, self._is_asked = table, choices, is_asked
        self._free = [j for j, h in enumerate(table.header) if h not in choices.ignore_columns]
        self._repeats: bool | None = None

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
        first = list(zip(*map(self._table.head, range(min(len(header), 2))), strict=True))
        if not (self._is_asked or choices.cell_column) and cell in labels.find_coordinates(
            header, first
        ):
            return None
        self._free = [j for j in self._free if j != cell]
        if format != "pairs":
            barcode = barcodes[0] if barcodes else self._find_barcode(cell)
            tapes = (
                self._find_tapes(sites)
                if format == "tapes" or not (format or choices.states)
                else []
            )
            if barcode is not None or format or tapes or self._is_one_tape():
                self._free = [j for j in self._free if j != barcode]
                keys = barcodes or ([] if barcode is None else [barcode])
                if found := tapes or sites or self._find_sites(barcode):
                    roles = Roles(
                        "tapes" if tapes else format, [cell, *more], keys, found, bool(barcodes)
                    )
                    is_plain = not self._is_asked and self._is_plain(cell, barcode, found)
                    return None if is_plain else roles
                if self._is_asked or self._has_several_integrations(barcode):
                    raise InputError(_UNCLEAR)
                self._free = sorted({*self._free, barcode or 0} - {cell})
        mutations = (sites if format else None) or self._find_mutations(cell)
        return (
            Roles("pairs", [cell, *more], [], mutations, mutations == sites) if mutations else None
        )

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
        first = [j for j in self._free[:1] if not j and self._share(j, is_text) > 0.5]
        if is_optional:
            # Without names, the rows of a GESTALT table are alleles.
            named = [*self._headed(labels.heads_taxa), *first]
            return next(
                (j for j in named if len(self._values(j)) == len(self._table.head(j))), None
            )
        # Beside names that never repeat, a column like "sample" is metadata.
        are_names = len(self._values(0)) == len(self._table.head(0)) and not heads_mutations(
            header[0]
        )
        if first and (not header[0] or labels.heads_taxa(header[0]) or are_names):
            return 0
        return next(iter(self._headed(labels.heads_taxa) or first), None)

    def _do_cells_repeat(self, cell: int) -> bool:
        """Some tables are sorted so that no cell comes twice near the top."""
        if self._repeats is None:
            names = self._table.head(cell)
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
        if not likely and len(set(head(cell))) < len(head(cell)):
            others = [j for j in self._free if not labels.stem(header[j])]
            likely = [j for j in others if self._share(j, is_dna) == 1]
            is_cell = not labels.heads_sites(header[cell])
            if not likely and is_cell and len(states := self._find_sites(None)) == 1:
                # A melted matrix, whose other columns can only say where each state is.
                likely = [j for j in others if header[j] and j not in states]
                likely = [
                    j
                    for j in likely
                    if not labels.heads_clones(header[j]) and self._share(j, is_text) == 1
                ]
        for column in likely:
            # One name that comes twice in a matrix is a slip, and must not make it a long table.
            keys = (zip(head(cell), head(column), head(j), strict=True) for j in self._keys(column))
            are_distinct = any(2 * len(set(each)) > len(head(cell)) for each in keys)
            if self._is_asked or (are_distinct and self._is_long(cell, column)):
                return column
        return None

    def _keys(self, barcode: int) -> list[int]:
        """The barcode's column, and those that may name a melted matrix's site together with it."""
        states = [j for j in self._find_sites(None) if j != barcode]
        others = [j for j in self._free if j not in states and self._is_key(j)]
        return [barcode, *(others if len(states) == 1 else ())]

    def _is_key(self, column: int) -> bool:
        """Text, or numbers that repeat."""
        is_repeated = 4 * len(self._values(column)) <= len(self._table.head(column))
        return is_repeated or self._share(column, is_text) == 1

    def _find_tapes(self, sites: list[int]) -> list[int]:
        """The columns whose every value is a whole tape, such as ``GATG|ACT|U|U``."""

        def width(column: int) -> int:
            widths = {len(tape_positions(value)) for value in self._values(column)}
            return widths.pop() if len(widths) == 1 else 0

        joined = [j for j in sites or self._free if width(j) > 2]
        # Beside columns of states, such text is only a label.
        others = [self._table.header[j] for j in self._free if j not in joined and self._values(j)]
        if not sites and any(map(labels.is_numbered, others)):
            return []
        widths = Counter(map(width, joined)).most_common()
        groups = ([j for j in joined if width(j) == each] for each, _ in widths)
        found = [g for g in groups if find_blank(set().union(*map(self._values, g)))]
        return sorted(j for group in found for j in group)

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

    def _find_sites(self, barcode: int | None) -> list[int]:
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
        if not found and self._has_several_integrations(barcode):
            # Of what is left, only the states can be numbers.
            found = [j for j in free if not self._share(j, is_text)]
            found = found if len(found) == 1 else []
        # The positions of a tape count in the order of their numbers, however the columns stand.
        order = (lambda j: (len(header[j]), header[j])) if found == numbered else None
        return sorted({*found, *kept}, key=order)

    def _holds_edits(self, column: int) -> bool:
        def is_edit(value: str) -> object:
            return (
                is_allele(value)
                or spelled_kind(value)
                or (is_dna(value) and len(value) <= _LONGEST_INSERTION)
            )

        return bool(heads_cut_sites(self._table.header[column])) or (
            self._share(column, is_edit) > 0.5
        )

    def _find_mutations(self, cell: int) -> list[int]:
        header = self._table.header
        found = self._headed(heads_mutations, heads_places)[:1]
        place = [j for j in labels.find_coordinates(header) if j in self._free]
        if not found and place and self._do_cells_repeat(cell):
            return place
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
