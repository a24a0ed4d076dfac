"""The bare tables of the tumour tools SPhyR and SCITE, and the MatrixMarket files of cellSNP."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, dropwhile, islice, repeat
from typing import NoReturn

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Coder, Grid
from msadh.readers.guards import two_readings
from msadh.text.limits import check_entries, check_size
from msadh.text.records import (
    SPACES,
    Record,
    check_rows,
    content_lines,
    find_separator,
    to_records,
    trimmed,
)
from msadh.text.values import is_text, to_count, to_value
from msadh.text.wording import counted, shown, title_note


def read_sphyr(text: str, _: Choices, notes: list[str]) -> Grid:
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


def read_scite(text: str, choices: Choices, notes: list[str]) -> Grid:
    """A row a mutation and a column a cell."""
    if choices.transpose:
        notes.append("SCITE has a column a cell, so --transpose made each row a taxon")
    return _to_grid(_below_titles(text, notes), None, "genotype").transposed()


def read_mtx(text: str, choices: Choices, notes: list[str]) -> Grid:
    """The format says neither which side the cells are on, nor what its numbers are."""
    if not re.search(r"(?i)%%MatrixMarket\s+matrix\s+coordinate\s+\w+\s+general", text[:10_000]):
        raise InputError("of MatrixMarket, only a 'matrix coordinate ... general' can be read")
    lines = ((n, line.split()) for n, line in content_lines(text) if line.lstrip()[0] != "%")
    number, words = next(lines, (1, []))
    if len(words) != 3 or None in (sizes := list(map(to_count, words))):
        raise InputError(
            "expected the numbers of rows, columns and entries", place=f"line {number}"
        )
    height, width, count = (size or 0 for size in sizes)
    check_entries(height, width)
    coder, entries = Coder(), defaultdict[int, dict[int, str]](dict)
    for number, words in lines:
        row, column = (to_count(word) or 0 for word in [*words, ""][:2])
        if not (0 < row <= height and 0 < column <= width) or words[3:] or column in entries[row]:
            raise InputError("expected a new row and column, and a value", place=f"line {number}")
        entries[row][column] = coder[words[2] if words[2:] else "1"]
    if (found := sum(map(len, entries.values()))) != count:
        raise InputError(f"{counted(found, 'entry', 'entries')}, but the counts say {count:,}")
    columns, zeros = range(1, width + 1), repeat(coder["0"])
    rows = ["".join(map(entries.pop(i + 1, {}).get, columns, zeros)) for i in range(height)]
    grid = Grid(Axis(height), Axis(width), rows, coder.cells)
    are_counts = not {to_value(cell).state for cell in grid.cells.values()} <= {"0", "1"}
    needs_threshold = are_counts and not choices.says_what_values_mean
    if needs_threshold or choices.transpose is None:
        threshold = "LEAST" if needs_threshold else None
        raise two_readings(
            "MatrixMarket does not say which side the cells are on"
            + ", and these numbers may be read counts" * needs_threshold,
            ("they are its columns, as in cellSNP", {"transpose": True, "threshold": threshold}),
            ("they are its rows", {"transpose": False, "threshold": threshold}),
        )
    return grid


def refuse_scistree(*_: object) -> NoReturn:
    raise InputError(
        "these are ScisTree's genotype probabilities, and parsimony needs genotypes: "
        "call each as 0, 1 or ?, in a table with a row a cell"
    )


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
    grid = Grid.of_rows(records, width, coding)
    if not grid.rows:
        raise InputError("there is no row of data")
    return grid
