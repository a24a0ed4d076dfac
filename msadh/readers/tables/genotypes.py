"""The bare tables of the tumour tools SPhyR and SCITE."""

from collections.abc import Iterable
from itertools import chain, dropwhile, islice

from msadh.errors import InputError
from msadh.readers.grid import Axis, Coder, Grid
from msadh.readers.tables.records import (
    SPACES,
    Record,
    check_rows,
    find_separator,
    to_records,
    trimmed,
)
from msadh.text.limits import check_size
from msadh.text.values import is_text, to_count
from msadh.text.wording import counted, shown, title_note


def read_sphyr(text: str, notes: list[str]) -> Grid:
    """The number of taxa, the number of characters, then a row a taxon."""
    records = _below_titles(text, notes)
    counts = []
    for record in islice(records, 2):
        count = to_count(record.cells[0])
        if count is None or len(record.cells) > 1:
            cause = f"SPhyR starts with two counts, one a line, not {shown(' '.join(record.cells))}"
            raise InputError(cause, place=record.place)
        counts.append(count)
    if len(counts) < 2:
        raise InputError("SPhyR starts with two counts, one a line")
    check_size(*counts)
    grid = _to_grid(records, counts[1], "binary")
    if grid.taxa.size != counts[0]:
        raise InputError(f"{counted(grid.taxa.size, 'row')}, but the first count is {counts[0]}")
    return grid


def read_scite(text: str, notes: list[str]) -> Grid:
    """A row a mutation and a column a cell."""
    return _to_grid(_below_titles(text, notes), None, "genotype").transposed()


def _below_titles(text: str, notes: list[str]) -> Iterable[Record]:
    check_rows(text)
    if "#" in text:
        text = "\n".join(line.partition("#")[0] for line in text.split("\n"))
    separator = find_separator(text).replace("\t", SPACES)
    records = (Record(line, trimmed(cells)) for line, cells in to_records(text, separator))
    head = list(islice(records, 10))
    # A line with a single word before its numbers is a named row, which must not be skipped.
    body = list(dropwhile(lambda record: all(map(is_text, record.cells[:2])), head))
    if len(body) < len(head):
        notes.append(title_note(head[0].line, " ".join(head[0].cells), len(head) - len(body)))
    return chain(body, records)


def _to_grid(records: Iterable[Record], width: int | None, coding: str) -> Grid:
    coder = Coder()
    rows, lines = [], []
    for record in records:
        width = len(record.cells) if width is None else width
        if len(record.cells) != width:
            entries = counted(len(record.cells), "entry", "entries")
            raise InputError(f"ragged row: {entries} in place of {width}", place=record.place)
        rows.append(coder.encode(record.cells))
        lines.append(record.line)
    if not rows:
        raise InputError("there is no row of data")
    return Grid(Axis(len(rows), None, lines), Axis(len(rows[0])), rows, coder.cells, coding)
