"""Tables with a row a taxon: CSV, TSV, and cells separated by semicolons or spaces."""

from array import array
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Coder, Grid
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables.labels import find_coordinates, heads_names
from msadh.readers.tables.layout import Layout, find_layout
from msadh.readers.tables.records import (
    SPACES,
    Record,
    blocks,
    check_no_totals,
    check_rows,
    column_named,
    is_comment,
    take_head,
    to_records,
    trimmed,
    without_quotes,
)
from msadh.text.spreadsheets import from_spreadsheet_text
from msadh.text.values import Kind, is_text, to_value
from msadh.text.wording import counted, shown, title_note
from msadh.thresholds import format_sizes


def read_table(text: str, separator: str, choices: Choices, notes: list[str]) -> Grid:
    check_rows(text)
    records = to_records(text, separator)
    head = take_head(records)
    if not head:
        raise InputError("the table is empty")
    header = True if choices.cell_column else choices.header
    is_settled = choices.says_what_values_mean or header or choices.names
    may_be_scite = separator in (SPACES, "\t") and not is_settled
    if may_be_scite:
        _check_not_scite({cell for record in head for cell in record.cells})
    names = True if choices.cell_column else choices.names
    may_turn = names is None and choices.transpose is not False and not choices.legacy_reading
    if may_turn and any(find_coordinates(record.cells)[:1] == [0] for record in head[:20]):
        names = False
    if may_turn and all(to_value(record.cells[0]).kind is Kind.FRACTION for record in head[-3:]):
        # The refusal should be about the decimals, and not ask whether they are names.
        names = False if not any(is_text(record.cells[0]) for record in head) else names
    layout = find_layout(head, header, names)
    if choices.cell_column and layout.header:
        layout = layout._replace(name_column=column_named(choices.cell_column, layout.header))
    elif names is None and not choices.legacy_reading:
        layout = _without_alleles_for_names(layout, head[layout.start :])
    body = _Body(layout)
    is_large = len(text) > format_sizes.FEW_LETTERS and layout.start < len(head)
    is_large = is_large and separator != SPACES and separator.isascii()
    if is_large and '"' not in (bare := without_quotes(text, separator)):
        body.add_in_bulk(bare, separator, head[layout.start].line)
    else:
        body.add(chain(head[layout.start :], records))
    grid = _to_grid(body, choices.legacy_reading, notes)
    _note_layout(layout, head, grid, notes)
    if may_be_scite and layout.header is None and layout.name_column is None:
        _check_not_scite(grid.cells.values())
        notes.append("each row was read as a taxon; give --format scite if each is a mutation")
    if layout.header and layout.name_column is not None:
        return replace(grid, corner=layout.header[layout.name_column])
    return grid


def _without_alleles_for_names(layout: Layout, head: list[Record]) -> Layout:
    """Text in the first column is taken for names, but may be the edits of the first site."""
    header = layout.header
    if layout.name_column != 0 or not header or heads_names(header[0]):
        return layout
    first = [record.cells[0].strip() for record in head]
    fitting = sum(is_allele(cell) or bool(spelled_kind(cell)) for cell in first)
    # Rows may well be named for their alleles, but then the sites hold numbers.
    has_numbers = any(to_value(c).kind is Kind.EDIT for row in head[:5] for c in row.cells[1:3])
    if 2 * fitting <= len(first) or has_numbers:
        return layout
    return layout._replace(
        name_column=next((j for j, h in enumerate(header) if h and heads_names(h)), None)
    )


def _note_layout(layout: Layout, head: list[Record], grid: Grid, notes: list[str]) -> None:
    if layout.titles:
        notes.append(title_note(head[0].line, " ".join(trimmed(head[0].cells)), layout.titles))
    if layout.header is None:
        notes.append("the first row was read as data; give --header if it holds names")
    elif not all(is_text(label) for label in layout.header[1:50] if label):
        notes.append(f"{head[layout.titles].place} was read as a header; --no-header makes it data")
    if layout.name_column is None:
        notes.append("the first column was read as data; give --names if it holds names")
    elif layout.name_column:
        notes.append(f"names were taken from column {layout.name_column + 1}")
    elif not is_text(grid.taxon_name(0)) and not (layout.header and heads_names(layout.header[0])):
        notes.append("the first column was read as names; --no-names makes it data")


def _check_not_scite(cells: Iterable[str]) -> None:
    """SCITE's files are bare numbers, and lie the other way round."""
    states = {to_value(cell).state for cell in cells} - {""}
    if states <= set("0123") and "3" in states:
        raise InputError(
            "bare numbers from 0 to 3 may be SCITE's genotypes, with a row a mutation: give "
            "--format scite or, if each row is a taxon, say what they mean with --states"
        )
    if states <= set("012") and "2" in states:
        raise InputError(
            "bare numbers from 0 to 2 may be SASC's genotypes, with a row a cell and 2 for "
            "missing: give --unknown 2, or say otherwise with --states or --format"
        )


class _Body:
    """The rows of data that have been read so far."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        # Names in a later column follow either data, or an unnamed column of row numbers.
        self.is_numbered = bool(layout.name_column and layout.header and not layout.header[0])
        self.coder = Coder()
        self.taxa: list[str] = []
        self.rows: list[str] = []
        self.lines = array("i")

    def add(self, records: Iterable[tuple[int, list[str]]]) -> None:
        width, name_column = self.layout.width, self.layout.name_column
        for line, cells in records:
            if len(cells) != width:
                if is_comment(cells[0]) and all(map(is_text, trimmed(cells)[1:2])):
                    continue
                if len(cells) < width or any(map(str.strip, cells[width:])):
                    raise _ragged(Record(line, cells), self.layout)
                del cells[width:]
            if name_column is not None:
                self.taxa.append(cells.pop(name_column).strip())
            self.lines.append(line)
            self.rows.append(self.coder.encode(cells[1:] if self.is_numbered else cells))

    def add_in_bulk(self, text: str, separator: str, first: int) -> None:
        """The lines from `first` on, of a text without quotes."""
        from msadh.readers.tables.bulk import BulkCoder

        layout = self.layout
        bulk = BulkCoder(self.coder, separator, layout.width, layout.name_column, self.is_numbered)
        start = 0
        for _ in range(first - 1):
            start = text.index("\n", start) + 1
        for line, block in blocks(text, start, first):
            if (found := bulk.encode(block)) is None:
                self.add(to_records(block, separator, line))
            else:
                self.taxa += found[0]
                self.rows += found[1]
                self.lines.extend(range(line, line + len(found[1])))


def _to_grid(body: _Body, is_legacy: bool, notes: list[str]) -> Grid:
    layout, coder, is_numbered = body.layout, body.coder, body.is_numbered
    taxa, lines, rows, name_column = body.taxa, body.lines, body.rows, layout.name_column
    if not rows:
        raise InputError("there is a header, but no row of data")
    if not rows[0]:
        raise InputError(
            "there are names, but no sites: separate cells with commas, tabs or semicolons",
            place=f"line {lines[0]}",
        )
    initials = {name[:1] for name in taxa}
    if "'" in initials:
        taxa = list(map(from_spreadsheet_text, taxa))
    if "#" in initials:
        line = lines[[name[:1] for name in taxa].index("#")]
        notes.append(f"line {line} starts with #, but is a full row and was read as data")
    check_no_totals(taxa, lambda row: f"line {lines[row]}")
    if not is_legacy:
        coder.cells.update(
            {code: from_spreadsheet_text(cell) for code, cell in coder.cells.items()}
        )
    sites = layout.header and [
        from_spreadsheet_text(label)
        for j, label in enumerate(layout.header)
        if j != name_column and (j or not is_numbered)
    ]
    taxon_axis = Axis(len(rows), taxa or None, lines)
    return _without_spacers(Grid(taxon_axis, Axis(len(rows[0]), sites), rows, coder.cells, None))


def _ragged(record: Record, layout: Layout) -> InputError:
    other = "the header calls for" if layout.header else "the other rows have"
    return InputError(
        f"ragged row: {shown(record.cells[0].strip())} has {counted(len(record.cells), 'cell')}, "
        f"but {other} {layout.width}",
        place=record.place,
    )


def _without_spacers(grid: Grid) -> Grid:
    """Drop the columns that have neither a name nor anything in them."""
    unnamed = [j for j, name in enumerate(grid.sites.names or ()) if not name]
    blank = {code for code, cell in grid.cells.items() if not cell.strip()}
    return grid.without({j for j in unnamed if all(row[j] in blank for row in grid.rows)})
