"""Tell from the first rows of a table where its header, its names and its data are.

Where two readings are both likely, this refuses and names the option that settles it.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.states.symbols import is_allele
from msadh.readers.tables.labels import heads_cells, heads_names, is_series
from msadh.text.records import Record, trimmed
from msadh.text.values import Sense, is_text, to_count, to_value

# So many cells counting up, or so many different values in a column, are no accident.
_LONG_RUN = 6
_MANY_ROWS = 10
# In a narrower table, a row of text may as well be a row of data with a slip in it.
_WIDE = 4
_MOST_TITLES = 50

Rows = Sequence[list[str]]


class TableLayout(NamedTuple):
    """`header` has a cell for each column. `titles` and `start` count records.

    `rows` are the first full rows of data.
    """

    titles: int
    header: list[str] | None
    start: int
    width: int
    rows: Rows
    name_column: int | None = None


def find_layout(
    head: Sequence[Record], header: bool | None, names: bool | None, top_of: Callable[[int], int]
) -> TableLayout:
    """For a table of any kind, and so with no names yet. `top_of` is given the table's width."""
    width = _usual_width(head)
    top = top_of(width)
    first, body = head[top], head[top + 1 :]
    rows = [record.cells for record in body if len(record.cells) == width]
    if not (_is_header(first, rows, width) if header is None else header):
        # A title cannot be told from a row that lost some cells, unless it never had any.
        top = next(i for i, record in enumerate(head) if i == top or not _is_remark(record))
        if header is None:
            _check_not_title(head[top])
        rows = [record.cells for record in head[top:] if len(record.cells) == width]
        if len(rows) > 1 and not any(row[-1].strip() for row in rows):
            width = max(len(trimmed(row)) for row in rows)
        return TableLayout(top, None, top, width, rows)
    labels = _full_header(first, rows, width, names)
    rows = [record.cells for record in body if len(record.cells) >= len(labels)]
    return TableLayout(top, labels, top + 1, len(labels), rows)


def with_names(layout: TableLayout, names: bool | None) -> TableLayout:
    return layout._replace(name_column=_find_names(layout.header, layout.rows, names))


def _usual_width(head: Sequence[Record]) -> int:
    """The commonest length among the rows that hold numbers, and of equals the longest."""
    rows = [record for record in head if _has_numbers(record.cells[1:])] or head
    lengths = Counter(len(record.cells) for record in rows)
    return max(lengths, key=lambda length: (lengths[length], length))


def _has_numbers(cells: Sequence[str]) -> bool:
    return any(cell.strip() and not is_text(cell) for cell in cells)


def _is_remark(record: Record) -> bool:
    first = record.cells[0]
    return first.lstrip().startswith("# ") or (len(record.cells) == 1 and is_text(first))


def _all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [to_count(cell) for cell in cells]
    return numbers in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _is_binary(cells: Sequence[str]) -> bool:
    values = map(to_value, set(cells))
    return all(kind is Sense.MISSING or state in ("0", "1") for kind, state in values)


def first_untitled(head: Sequence[Record], width: int, _: Collection[str] = ()) -> int:
    """The first row that is not a title: the header if there is one."""
    wordy: list[int] = []
    numbers: Sequence[Record] = ()
    for index, record in enumerate(head):
        cells, length = trimmed(record.cells), len(record.cells)
        if _is_remark(record) and length != width:
            continue
        is_full = len(cells) == width or (width >= _WIDE and length >= width - 1)
        if is_full and _has_numbers(cells[1:]):
            if not wordy or (not cells[0] and len(head[wordy[-1]].cells) < width - 1):
                return index
            numbers = head[index : index + 5]
            break
        if 2 * sum(map(bool, cells[1:])) >= width - 1 and not _is_remark(record):
            wordy.append(index)
    if not wordy:
        return 0
    full = [index for index in wordy if len(head[index].cells) == width]
    cells = [cell for record in numbers for cell in record.cells[1:]]
    if width < _WIDE or not any(to_value(cell).kind is Sense.EDIT for cell in cells):
        # The later rows of text may be data, whose edits have names.
        return (full or wordy)[0]
    labelled = [index for index in full if heads_names(head[index].cells[0])]
    distinct = [index for index in labelled or wordy if _all_differ(trimmed(head[index].cells[1:]))]
    return (distinct or labelled or wordy)[-1]


def find_top(head: Sequence[Record], width: int, asked: Collection[str]) -> int:
    """Where the edits are text, a row of data looks much like a header, so headings decide."""
    top = first_untitled(head, width)
    rows = [trimmed(record.cells) for record in head[:_MOST_TITLES]]
    full = [i for i, row in enumerate(rows) if len(row) >= width - 1]
    if named := [i for i in full if not set(asked).isdisjoint(rows[i])]:
        return named[0]
    first = trimmed(head[top].cells)
    if any(heads_names(cell) for cell in first[:_MANY_ROWS] if cell or all(first[1:])):
        return top
    full = [i for i in full if not _is_remark(head[i])]
    named = [i for i in full if any(map(heads_cells, rows[i][1:_MANY_ROWS]))]
    # R leaves the header one short.
    short = [i for i in full if i == top - 1 and len(head[i].cells) == width - 1]
    is_data = not is_series(first[1:]) or any(map(is_allele, first[1:3]))
    short = [i for i in short if is_data and is_series(rows[i])]
    return (named or short or [top])[0]


def _is_header(first: Record, rows: Rows, width: int) -> bool:
    cells = trimmed(first.cells)
    corner, rest = cells[0], cells[1:]
    if not rest:
        return width == 1 and is_text(corner) and not any(is_text(row[0]) for row in rows)
    columns = ({row[j].strip() for row in rows} for j in range(1, width))
    new = [(cell, below) for cell, below in zip(rest, columns, strict=False) if cell not in below]
    if not _has_numbers(rest):
        firsts = [corner, *(row[0].strip() for row in rows)]
        if len(cells) == len(trimmed((rows or [cells])[0])) == 2 and not _all_differ(firsts):
            # Pairs of cell and mutation, whose first is data if it is like the rest.
            is_like = not new or corner in firsts[1:] or any(map(str.isdigit, "".join(cells)))
            return heads_names(corner) or not is_like
        return heads_names(corner) or len(first.cells) != width or 2 * len(new) > len(rest)
    if 2 * sum(is_text(cell) and not any(map(is_text, below)) for cell, below in new) > len(rest):
        return True
    if not _all_differ(rest) or any(to_value(cell).kind is Sense.MISSING for cell in rest):
        return False
    if heads_names(corner) and (corner or _all_differ([row[0] for row in rows])):
        return True
    if _counts_up(cells) and len(first.cells) == width - 1:
        return all(is_text(row[0]) for row in rows)
    run = len(cells) if _counts_up(cells) else len(rest) if _counts_up(rest) else 0
    if run >= _LONG_RUN:
        return True
    unseen = sum((to_count(cell) or 0) > 1 for cell, _ in new)
    if rows and (run > 2 or (run > 1 and unseen) or unseen > max(1, len(rest) / 2)):
        raise InputError(
            "these numbers may be the names of sites or the states of a taxon: "
            "give --header or --no-header",
            place=first.place,
        )
    return False


def _check_not_title(first: Record) -> None:
    """A spreadsheet pads a title with empty cells, and empty cells are unknowns."""
    if len(first.cells) > len(trimmed(first.cells)) == 1 and is_text(first.cells[0]):
        raise InputError(
            "this may be a title or a taxon with nothing known: delete it, or give --no-header",
            place=first.place,
        )


def _full_header(first: Record, rows: Rows, width: int, names: bool | None) -> list[str]:
    """The header with a cell for every column, which R leaves one short."""
    labels = trimmed(first.cells)
    filled = max((len(trimmed(row)) for row in rows), default=0)
    is_short = len(first.cells) < width and len(labels) + 1 in (width, filled)
    # A separator at the end of each row of data also leaves the header one short.
    lacks_corner = filled > len(labels) or (
        is_series(labels) and all(is_text(row[0]) for row in rows)
    )
    # The heading of the cells may come first even so, over the second column.
    is_shifted = filled > len(labels) and all(is_text(row[1]) for row in rows)
    is_shifted = is_shifted and (rows[0][0].strip().isdigit() or not is_series(labels[1:]))
    if (
        is_short
        and lacks_corner
        and names is not False
        and (is_shifted or not heads_names(labels[0]))
    ):
        return ["", *labels]
    return labels + [""] * (min(filled, len(first.cells)) - len(labels))


def _find_names(header: list[str] | None, rows: Rows, names: bool | None) -> int | None:
    if names is not None or not rows:
        return None if names is False else 0
    first = [row[0].strip() for row in rows]
    is_named = _first_column_is_names(header or [], first, rows)
    if header and (not is_named or (not header[0] and _counts_up(first))):
        # The names may come after a row number, or at the far end.
        for j, label in enumerate(header[1:], 1):
            column = [row[j] for row in rows] if heads_names(label) else []
            if column and all(map(is_text, column)) and _all_differ(column):
                return j
    return 0 if is_named else None


def _first_column_is_names(header: list[str], first: Sequence[str], rows: Rows) -> bool:
    if header and heads_names(header[0]):
        return True
    if is_series(header):
        return all(map(is_text, first)) and _all_differ(first)
    if any(map(is_text, first)):
        return True
    stands_apart = is_series(header[1:])
    different = len(set(first))
    is_rest_binary = all(_is_binary(row[1:]) for row in rows)
    if _is_binary(first):
        if not stands_apart or different < len(first):
            return False
    elif stands_apart or different == len(first) >= (3 if is_rest_binary else _MANY_ROWS):
        return True
    elif different < len(first) and different < max(0.8 * len(first), _MANY_ROWS / 2):
        return False
    raise InputError(
        "the numbers in the first column may be the names of taxa or the states of a site: "
        "give --names or --no-names"
    )
