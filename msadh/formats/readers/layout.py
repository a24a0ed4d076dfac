"""Tell from the first rows of a table where its header, its names and its data are.

Where two readings are both likely, this refuses and names the option that settles it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from msadh.errors import InputError
from msadh.formats.readers.columns import stem
from msadh.formats.readers.records import Record, trimmed
from msadh.formats.readers.values import Kind, is_text, to_count, to_value

_NAME_LABEL = re.compile(
    r"#? ?(?:(?:cell|taxon|taxa|sample|species|language|leaf|tip|node|clone|otu|row|obs"
    r"|mutation|variant|gene|site|character)s?[ _.]?)?(?:ids?|names?|bc|barcodes?|labels?)?"
    r"|index|unnamed: 0|cellid ?[x/] ?mutid",
    re.IGNORECASE,
)
# So many cells counting up, or so many different values in a column, are no accident.
_LONG_RUN = 6
_MANY_ROWS = 10


class Layout(NamedTuple):
    """`header` has a cell for each column. `start` and `titles` count records."""

    titles: int
    header: list[str] | None
    start: int
    width: int
    name_column: int | None


def find_layout(head: Sequence[Record], header: bool | None, names: bool | None) -> Layout:
    width = _usual_width(head)
    top = _find_top(head, width)
    first, body = head[top], head[top + 1 :]
    rows = [record.cells for record in body if len(record.cells) == width]
    if header is None:
        header = _is_header(first, rows, width)
    if not header:
        # A title cannot be told from a row that lost its cells, unless it never had any.
        top = next(i for i, record in enumerate(head) if i == top or not _is_lone_text(record))
        rows = [record.cells for record in head[top:] if len(record.cells) == width]
        if len(rows) > 1 and not any(row[-1].strip() for row in rows):
            width = max(len(trimmed(row)) for row in rows)
        return Layout(top, None, top, width, _find_names(None, rows, names))
    labels = _full_header(first, rows, width, names)
    rows = [record.cells for record in body if len(record.cells) >= len(labels)]
    return Layout(top, labels, top + 1, len(labels), _find_names(labels, rows, names))


def _usual_width(head: Sequence[Record]) -> int:
    """The commonest length among the rows that hold numbers, and of equals the longest."""
    rows = [record for record in head if _has_numbers(record.cells[1:])] or head
    lengths = Counter(len(record.cells) for record in rows)
    return max(lengths, key=lambda length: (lengths[length], length))


def _has_numbers(cells: Sequence[str]) -> bool:
    return any(cell.strip() and not is_text(cell) for cell in cells)


def _is_lone_text(record: Record) -> bool:
    return len(record.cells) == 1 or record.cells[0].lstrip().startswith("# ")


def _find_top(head: Sequence[Record], width: int) -> int:
    """The first row that is not a title: the header if there is one."""
    wide: list[int] = []
    for index, record in enumerate(head):
        cells = trimmed(record.cells)
        if _is_lone_text(record) and len(record.cells) != width:
            continue
        if _has_numbers(cells[1:]) and (len(record.cells) >= width - 1 > 2 or len(cells) == width):
            if not wide or (not cells[0] and len(head[wide[-1]].cells) < width - 1):
                return index
            break
        if 2 * sum(map(bool, cells[1:])) >= width - 1 and not _is_lone_text(record):
            wide.append(index)
    else:
        index = len(head)
    if not wide:
        return 0
    # Of several rows of text above numbers the last is the header. Above text, they may be data.
    cells = [cell for record in head[index : index + 5] for cell in record.cells[1:]]
    if width > 3 and any(to_value(cell).kind is Kind.EDIT for cell in cells):
        labelled = [i for i in wide if _names_differ(head[i].cells[1:])]
        return (labelled or wide)[-1]
    return next((i for i in wide if len(head[i].cells) == width), wide[0])


def _names_differ(cells: Sequence[str]) -> bool:
    names = trimmed(cells)
    return len(set(names)) == len(names)


def _is_label(cell: str) -> bool:
    """Whether this is what heads a column of names. An empty cell is."""
    return bool(_NAME_LABEL.fullmatch(cell.strip()))


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [to_count(cell) for cell in cells]
    return numbers in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _is_header(first: Record, rows: Sequence[list[str]], width: int) -> bool:
    cells = trimmed(first.cells)
    rest = cells[1:]
    new = [
        cell
        for j, cell in enumerate(rest[: width - 1], 1)
        if all(row[j].strip() != cell for row in rows)
    ]
    if not rest:
        return width == 1 and is_text(cells[0]) and not any(is_text(row[0]) for row in rows)
    if not _has_numbers(rest):
        return _is_label(cells[0]) or len(first.cells) != width or 2 * len(new) > len(rest)
    if not _names_differ(rest) or any(to_value(cell).kind is Kind.MISSING for cell in rest):
        return sum(map(is_text, new)) > len(rest) / 2
    if _is_label(cells[0]) and (cells[0] or _names_differ([row[0] for row in rows])):
        return True
    if sum(map(is_text, new)) >= len(rest) / 2:
        return True
    if _counts_up(cells) and len(first.cells) == width - 1:
        return all(is_text(row[0]) for row in rows)
    counts_up = _counts_up(rest) or _counts_up(cells)
    if counts_up and len(rest) >= _LONG_RUN:
        return True
    unseen = [cell for cell in new if (to_count(cell) or 0) > 1]
    if rows and ((counts_up and unseen) or (len(unseen) > 1 and len(unseen) > len(rest) / 2)):
        raise InputError(
            "these numbers may be the names of sites or the states of a taxon: "
            "give --header or --no-header",
            place=first.place,
        )
    return False


def _full_header(
    first: Record, rows: Sequence[list[str]], width: int, names: bool | None
) -> list[str]:
    """The header with a cell for every column, which R leaves one short."""
    labels = trimmed(first.cells)
    filled = max((len(trimmed(row)) for row in rows), default=0)
    is_short = len(labels) == width - 1 or len(labels) == filled - 1
    if is_short and len(first.cells) < width and names is not False and not _is_label(labels[0]):
        # A separator at the end of each row of data also leaves the header one short.
        is_series = len(labels) > 1 and stem(labels[0]) == stem(labels[1]) is not None
        if filled > len(labels) or (is_series and all(is_text(row[0]) for row in rows)):
            return ["", *labels]
    return labels + [""] * (min(filled, len(first.cells)) - len(labels))


def _find_names(
    header: list[str] | None, rows: Sequence[list[str]], names: bool | None
) -> int | None:
    if names is not None or not rows:
        return None if names is False else 0
    first = [row[0].strip() for row in rows]
    is_named = _first_column_is_names(header, first)
    if header and (not is_named or (not header[0] and _counts_up(first))):
        # The names may come after a row number, or at the far end.
        for j, label in enumerate(header[1:], 1):
            column = [row[j] for row in rows] if _is_label(label) else []
            if column and all(map(is_text, column)) and _names_differ(column):
                return j
    return 0 if is_named else None


def _first_column_is_names(header: list[str] | None, first: Sequence[str]) -> bool:
    if header and _is_label(header[0]):
        return True
    stems = [stem(label) for label in (header or ())[:3]]
    is_series = len(stems) > 1 and stems[0] is not None and stems[0] == stems[1]
    texts = sum(map(is_text, first))
    if texts:
        return not is_series or (texts == len(first) and _names_differ(first))
    if is_series:
        return False
    values = [to_value(cell) for cell in first]
    known = [value.state for value in values if value.kind is not Kind.MISSING]
    if len(stems) > 2 and stems[1] is not None and stems[1] == stems[2] and _names_differ(first):
        return True
    different = len(set(known))
    if set(known) <= {"0", "1"}:
        return False
    if header and different == len(first) >= _MANY_ROWS:
        return True
    if different < len(first) and different < max(0.8 * len(first), _MANY_ROWS / 2):
        return False
    raise InputError(
        "the numbers in the first column may be the names of taxa or the states of a site: "
        "give --names or --no-names"
    )
