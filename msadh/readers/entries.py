"""Tables of site, state and number, as priors and weights come."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.records import SPACES, Record, find_separator, is_comment, to_records, trimmed
from msadh.readers.site_keys import Entry
from msadh.writers.display import list_some
from msadh.writers.spreadsheets import from_spreadsheet_text
from msadh.writers.values import is_text, to_number, to_value
from msadh.writers.wording import counted, shown, title_note

_SITE_HEADINGS = ("character", "char", "site", "site_index", "column", "name", "locus", "target")
_STATE_HEADINGS = ("state", "edit", "allele", "indel", "mutation")
# A number under one of these is not what the other kind of table holds.
_NUMBER_HEADINGS = ("weight", "cost", "count", "probability", "prob", "freq", "frequency", "prior")


class _Positions(NamedTuple):
    site: int
    state: int | None
    number: int
    width: int


def to_entry(site: str, state: str | None, cell: str, what: str, place: str) -> Entry:
    number = to_number(cell)
    if number is None:
        raise InputError(f"the {what} {shown(cell)} is not a number", place=place)
    if not site or state == "":
        raise InputError(f"the {'state' if site else 'site'} is empty", place=place)
    return Entry(site, state and to_value(state).state, number, place)


def number_separator(text: str) -> str:
    """The separator of a table of numbers, where a comma after a space may be a decimal comma."""
    separator = find_separator(text)
    if separator == "," and text.count(",") == len(re.findall(r"[ \t]\d++,\d++(?!\S)", text)):
        return SPACES
    return separator


def to_rows(text: str, separator: str) -> list[Record]:
    """The rows of a small table, trimmed, without its comments."""
    records = (Record(line, trimmed(cells)) for line, cells in to_records(text, separator))
    rows = [row for row in records if not _is_remark(row.cells)]
    if not rows:
        raise InputError("the file is empty")
    return rows


def to_table_entries(
    text: str, headings: Collection[str], what: str, *, needs_states: bool, notes: list[str]
) -> list[Entry]:
    """Columns go by their headings where those are known, and by their order otherwise."""
    rows = to_rows(text, number_separator(text))
    start, positions = _find_header(rows, headings, what, needs_states)
    if start > 1:
        notes.append(title_note(rows[0].line, " ".join(rows[0].cells), start - 1))
    if start == len(rows) and len(rows[-1].cells) != positions.width:
        raise InputError(f"no row gives a site and its {what}")
    entries = []
    for row in rows[start:]:
        if (
            not max(positions.site, positions.state or 0, positions.number)
            < len(row.cells)
            <= positions.width
        ):
            cells = counted(len(row.cells), "cell")
            expected = "site, state and" if positions.state is not None else "site and"
            cause = f"ragged row: {cells} in place of {positions.width}, for {expected} {what}"
            raise InputError(cause, place=row.place)
        site = from_spreadsheet_text(row.cells[positions.site])
        state = None if positions.state is None else row.cells[positions.state]
        entries.append(to_entry(site, state, row.cells[positions.number], what, row.place))
    return entries


def _is_remark(cells: Sequence[str]) -> bool:
    return is_comment(cells[0]) and (cells[0][1:2] in ("", " ", "#") or len(cells) == 1)


def _find_header(
    rows: Sequence[Record], headings: Collection[str], what: str, needs_states: bool
) -> tuple[int, _Positions]:
    """Where the data starts, and which column is which."""
    for index, row in enumerate(rows[:50]):
        labels = [cell.casefold().lstrip("#") for cell in row.cells]
        site, state, number = (
            next((labels.index(heading) for heading in known if heading in labels), None)
            for known in (_SITE_HEADINGS, _STATE_HEADINGS, headings)
        )
        if site is not None and number is not None and (state is not None or not needs_states):
            return index + 1, _Positions(site, state, number, len(labels))
    width = 3 if needs_states or len(rows[-1].cells) > 2 else 2
    start = 0
    while start < len(rows) and _is_heading(rows[start].cells, width):
        if (
            label := rows[start].cells[-1].casefold()
        ) in _NUMBER_HEADINGS and label not in headings:
            cause = f"the columns {list_some(rows[start].cells)} do not give a {what}"
            raise InputError(cause, place=rows[start].place)
        start += 1
    return start, _Positions(0, 1 if width == 3 else None, width - 1, width)


def _is_heading(cells: Sequence[str], width: int) -> bool:
    """A title or a header. A row mistaken for one leaves an edit without its number, an error."""
    return all(is_text(cell) or not cell for cell in cells) or (
        len(cells) == 1 or (len(cells) < width and is_text(cells[0]))
    )
