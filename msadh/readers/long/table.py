"""A file's or a data frame's columns, as text, before it is known what they are."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.objects import to_texts
from msadh.readers.tables.labels import heads_cells, heads_names
from msadh.readers.tables.records import Record, is_comment, take_head, to_records, trimmed
from msadh.text.spreadsheets import from_spreadsheet_text
from msadh.text.values import is_text
from msadh.text.wording import counted, shown, title_note

_HEAD_ROWS = 200
_MOST_TITLES = 50
_BATCH = 2000
# No pipeline's table is wider. This spares a wide matrix the search.
_WIDEST = 500


class Table(NamedTuple):
    """
    Attributes
    ----------
    header
        A heading for each column. With no header, the first row is `head`'s first too.
    head
        The first values of each column.
    fetch
        Gives some columns whole.
    place
        What messages call a row.
    """

    header: list[str]
    head: list[list[str]]
    fetch: Callable[[Sequence[int]], list[list[str]]]
    place: Callable[[int], str]
    has_header: bool = True
    notes: Sequence[str] = ()


def table_of_frame(frame: Any) -> Table | None:
    if frame.shape[1] > _WIDEST or not len(frame):
        return None
    index = frame.index
    is_unindexed = type(index).__name__ == "RangeIndex" and index.name is None
    levels = [] if is_unindexed else list(map(index.get_level_values, range(index.nlevels)))
    header = ["" if level.name is None else str(level.name) for level in levels]
    parts = [*levels, *(frame.iloc[:, j] for j in range(frame.shape[1]))]
    first = range(min(_HEAD_ROWS, len(frame)))
    return Table(
        [*header, *map(str, frame.columns)],
        [to_texts(part.take(first)) for part in parts],
        lambda columns: [to_texts(parts[j]) for j in columns],
        lambda row: f"row {row + 1}",
    )


def table_of_text(text: str, separator: str, choices: Choices) -> Table | None:
    head = take_head(to_records(text, separator))
    if not head or len(head[-1].cells) > _WIDEST:
        return None
    lengths = Counter(len(trimmed(record.cells)) for record in head[len(head) // 2 :])
    top = _find_header(head, max(lengths, key=lambda length: (lengths[length], length)), choices)
    header = trimmed(head[top].cells)
    header[0] = header[0].removeprefix("#").strip() if heads_names(header[0]) else header[0]
    has_header = choices.header
    if has_header is None:
        has_header = len(header) != 2 or not _is_pair(header, head[top + 1 :])
    start = top + has_header
    if 2 * sum(len(trimmed(r.cells)) == len(header) + 1 for r in head[start:]) > len(head[start:]):
        # R gives the names of the rows no heading.
        header.insert(0, "")
    width = len(header)

    def records() -> Iterator[tuple[int, list[str]]]:
        for line, cells in islice(to_records(text, separator), start, None):
            if len(cells) != width:
                if is_comment(cells[0]):
                    continue
                if len(cells) < width or any(map(str.strip, cells[width:])):
                    have = f"{shown(cells[0].strip())} has {counted(len(cells), 'cell')}"
                    cause = f"ragged row: {have}, but the header calls for {width}"
                    raise InputError(cause, place=f"line {line}")
            yield line, cells

    def fetch(columns: Sequence[int]) -> list[list[str]]:
        found: list[list[str]] = [[] for _ in columns]
        texts, rows = _Texts(), records()
        while batch := [cells for _, cells in islice(rows, _BATCH)]:
            for column, values in zip(columns, found, strict=True):
                values += [texts[cells[column]] for cells in batch]
        return found

    rows = [record.cells for record in head[start:] if len(record.cells) >= width]
    if not rows:
        return None
    titles = [title_note(head[0].line, " ".join(trimmed(head[0].cells)), top)] if top else []
    return Table(
        header if has_header else [""] * width,
        [[row[j].strip() for row in rows] for j in range(width)],
        fetch,
        lambda row: f"line {next(islice(records(), row, None))[0]}",
        has_header,
        titles,
    )


class _Texts(dict[str, str]):
    """Keeps one copy of each value, without its padding."""

    def __missing__(self, cell: str) -> str:
        text = self[cell] = from_spreadsheet_text(cell.strip())
        return text


def _find_header(head: Sequence[Record], width: int, choices: Choices) -> int:
    """The first row that names the cells' column, or else the first that is full."""
    full = [
        (index, cells)
        for index, record in enumerate(head[:_MOST_TITLES])
        if len(cells := trimmed(record.cells)) >= max(width - 1, min(width, 2))
        and not (is_comment(cells[0]) and not heads_names(cells[0]))
    ]
    for index, cells in full:
        is_named = any(heads_cells(cell) or cell in ("HMID", choices.cell_column) for cell in cells)
        if is_named and 2 * sum(map(is_text, cells)) >= len(cells):
            return index
    return full[0][0] if full else 0


def _is_pair(first: Sequence[str], below: Sequence[Record]) -> bool:
    """Whether the first row of two columns is data: like the rest, and no usual heading."""
    if heads_names(first[0]) or not is_text(first[1]):
        return False
    recurs = any(a == b for row in below for a, b in zip(first, trimmed(row.cells), strict=False))
    return recurs or any(map(str.isdigit, "".join(first)))
