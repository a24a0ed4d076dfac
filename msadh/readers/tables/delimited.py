"""Tables as text: CSV, TSV, and cells separated by semicolons or spaces."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid
from msadh.readers.long.fetching import find_long_rows
from msadh.readers.long.rows import LongRows
from msadh.readers.long.table import Table
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables.body import TableBody, full_rows, to_grid
from msadh.readers.tables.labels import find_coordinates, heads_names
from msadh.readers.tables.layout import TableLayout, find_layout, find_top, with_names
from msadh.readers.tables.orientation import with_joined_names
from msadh.text import records
from msadh.text.records import SPACES, Record, to_records, trimmed
from msadh.text.spreadsheets import from_spreadsheet_text
from msadh.text.values import Sense, is_text, to_value
from msadh.text.wording import title_note
from msadh.thresholds import format_sizes

_TITLES = {",": "CSV", "\t": "TSV", ";": "CSV with semicolons", " ": "table with spaces"}
_BATCH = 2000


class Opened(NamedTuple):
    text: str
    separator: str
    head: list[Record]
    layout: TableLayout

    def body(self) -> Iterator[tuple[int, list[str]]]:
        rows = islice(to_records(self.text, self.separator), self.layout.start, None)
        return full_rows(rows, self.layout)


def open_table(text: str, choices: Choices, top_of: Callable[..., int] = find_top) -> Opened:
    separator = "\t" if choices.format == "tsv" else records.find_separator(text)
    head = records.take_head(to_records(text, separator))
    if not head:
        raise InputError("the table is empty")
    if _may_be_scite(separator, choices):
        _check_not_scite({cell for record in head for cell in record.cells})
    asked = {*choices.cell_column, *choices.barcode_column}
    header = True if asked else choices.header
    layout = find_layout(head, header, choices.names, lambda n: top_of(head, n, {*asked, "HMID"}))
    return Opened(text, separator, head, layout)


def read_table(text: str, choices: Choices, notes: list[str]) -> Grid | LongRows:
    opened = open_table(text, choices)
    layout, head = opened.layout, opened.head
    if rows := find_long_rows(_by_columns(opened), choices, notes):
        notes += _titles(opened)
        return rows
    names = True if choices.cell_column else choices.names
    if names is None and choices.transpose is not False:
        # The refusal of decimals should be about them, and not ask whether they are names.
        are_decimals = all(to_value(row.cells[0]).kind is Sense.FRACTION for row in head[-3:])
        are_decimals = are_decimals and not any(is_text(row[0]) for row in layout.rows)
        if are_decimals or find_coordinates(layout.header or (), layout.rows)[:1] == [0]:
            names = False
    layout = with_names(layout, names)
    if choices.cell_column and layout.header:
        column = records.column_named(choices.cell_column[0], layout.header)
        layout = layout._replace(name_column=column)
    elif names is None:
        layout = _without_alleles_for_names(layout, head[layout.start :])
    grid = read_body(opened._replace(layout=layout), choices, notes)
    cells = {code: from_spreadsheet_text(cell) for code, cell in grid.cells.items()}
    if layout.name_column and not choices.cell_column:
        grid = grid.stating(cell_column=[grid.corner])
    return with_joined_names(replace(grid, cells=cells), choices, notes)


def read_body(opened: Opened, choices: Choices, notes: list[str]) -> Grid:
    """Of a table with a row for each taxon, or for each site."""
    text, separator, head, layout = opened
    records.check_rows(text)
    body = TableBody(layout)
    is_large = len(text) > format_sizes.FEW_LETTERS and layout.start < len(head)
    is_large = is_large and separator != SPACES and separator.isascii()
    if is_large and '"' not in (bare := records.without_quotes(text, separator)):
        body.add_in_bulk(bare, separator, head[layout.start].line)
    else:
        body.add(opened.body())
    grid = to_grid(body, notes)
    notes += _titles(opened)
    _note_layout(layout, head, grid, notes)
    has_header, has_names = layout.header is not None, layout.name_column is not None
    if _may_be_scite(separator, choices) and not has_header and not has_names:
        _check_not_scite(grid.cells.values())
        notes.append("each row was read as a taxon; give --format scite if each is a mutation")
    if layout.header and layout.name_column is not None:
        grid = replace(grid, corner=layout.header[layout.name_column])
    grid = replace(grid, title=_TITLES.get(separator, "table"))
    grid = grid.with_role("name", [grid.corner or ""] * has_names)
    format = "tsv" if choices.format == "tsv" else "table"
    names = None if layout.name_column else has_names
    return grid.stating(format=format, header=has_header, names=names)


def _by_columns(opened: Opened) -> Table:
    found: dict[int, list[str]] = {}

    def fetch(columns: Sequence[int]) -> list[list[str]]:
        new: dict[int, list[str]] = {column: [] for column in columns if column not in found}
        texts, rows = _Texts(), opened.body()
        while new and (batch := [cells for _, cells in islice(rows, _BATCH)]):
            for column, values in new.items():
                values += [texts[cells[column]] for cells in batch]
        found.update(new)
        return list(map(found.__getitem__, columns))

    def place(row: int) -> str:
        return f"line {next(islice(opened.body(), row, None))[0]}"

    header, rows, width = opened.layout.header, opened.layout.rows, opened.layout.width
    header = list(header or [""] * width)
    header[0] = header[0].removeprefix("#").strip() if heads_names(header[0]) else header[0]
    has_header = opened.layout.header is not None
    return Table(header, lambda j: [row[j].strip() for row in rows], fetch, place, has_header)


class _Texts(dict[str, str]):
    """Keeps one copy of each value, without its padding."""

    def __missing__(self, cell: str) -> str:
        text = self[cell] = from_spreadsheet_text(cell.strip())
        return text


def _titles(opened: Opened) -> list[str]:
    (line, cells), count = opened.head[0], opened.layout.titles
    return [title_note(line, " ".join(trimmed(cells)), count)] if count else []


def _may_be_scite(separator: str, choices: Choices) -> bool:
    is_settled = choices.says_what_values_mean or choices.header or choices.names
    return separator in (SPACES, "\t") and not (is_settled or choices.cell_column)


def _without_alleles_for_names(layout: TableLayout, head: list[Record]) -> TableLayout:
    """Text in the first column is taken for names, but may be the edits of the first site."""
    header = layout.header
    if layout.name_column != 0 or not header or heads_names(header[0]):
        return layout
    first = [record.cells[0].strip() for record in head]
    fitting = sum(is_allele(cell) or bool(spelled_kind(cell)) for cell in first)
    # Rows may well be named for their alleles, but then the sites hold numbers.
    has_numbers = any(to_value(c).kind is Sense.EDIT for row in head[:5] for c in row.cells[1:3])
    if 2 * fitting <= len(first) or has_numbers:
        return layout
    return layout._replace(
        name_column=next((j for j, h in enumerate(header) if h and heads_names(h)), None)
    )


def _note_layout(layout: TableLayout, head: list[Record], grid: Grid, notes: list[str]) -> None:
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
