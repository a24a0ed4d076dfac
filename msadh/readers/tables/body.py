"""The rows of a table below its header, coded one at a time or in bulk."""

from array import array
from collections.abc import Iterable, Iterator

from msadh.errors import InputError
from msadh.readers.grid import Axis, Coder, Grid
from msadh.readers.tables.layout import TableLayout
from msadh.text import records
from msadh.text.records import to_records, trimmed
from msadh.text.spreadsheets import from_spreadsheet_text
from msadh.text.values import is_text
from msadh.text.wording import counted, shown


def full_rows(
    rows: Iterable[tuple[int, list[str]]], layout: TableLayout
) -> Iterator[tuple[int, list[str]]]:
    width = layout.width
    for row in rows:
        if len(cells := row[1]) != width:
            if records.is_comment(cells[0]) and all(map(is_text, trimmed(cells)[1:2])):
                continue
            if len(cells) < width or any(map(str.strip, cells[width:])):
                have = f"{shown(cells[0].strip())} has {counted(len(cells), 'cell')}"
                other = "the header calls for" if layout.header else "the other rows have"
                raise InputError(f"ragged row: {have}, but {other} {width}", place=f"line {row[0]}")
            del cells[width:]
        yield row


class TableBody:
    """The rows of data that have been read so far."""

    def __init__(self, layout: TableLayout) -> None:
        self.layout = layout
        # Names in a later column follow either data, or an unnamed column of row numbers.
        self.is_numbered = bool(layout.name_column and layout.header and not layout.header[0])
        self.coder = Coder()
        self.taxa: list[str] = []
        self.rows: list[str] = []
        self.lines = array("i")

    def add(self, rows: Iterable[tuple[int, list[str]]]) -> None:
        name_column = self.layout.name_column
        for line, cells in rows:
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
        for line, block in records.blocks(text, start, first):
            if (found := bulk.encode(block)) is None:
                self.add(full_rows(to_records(block, separator, line), layout))
            else:
                self.taxa += found[0]
                self.rows += found[1]
                self.lines.extend(range(line, line + len(found[1])))


def to_grid(body: TableBody, notes: list[str]) -> Grid:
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
    records.check_no_totals(taxa, lambda row: f"line {lines[row]}")
    sites = layout.header and [
        from_spreadsheet_text(label)
        for j, label in enumerate(layout.header)
        if j != name_column and (j or not is_numbered)
    ]
    taxon_axis = Axis(len(rows), taxa or None, lines)
    return _without_spacers(Grid(taxon_axis, Axis(len(rows[0]), sites), rows, coder.cells, None))


def _without_spacers(grid: Grid) -> Grid:
    """Drop the columns that have neither a name nor anything in them."""
    unnamed = [j for j, name in enumerate(grid.sites.names or ()) if not name]
    blank = {code for code, cell in grid.cells.items() if not cell.strip()}
    return grid.without({j for j in unnamed if all(row[j] in blank for row in grid.rows)})
