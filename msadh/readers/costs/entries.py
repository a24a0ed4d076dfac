"""Tables of site, state and number, as priors and weights come."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.costs.site_keys import ANY_SITE, Entry
from msadh.text.display import list_some
from msadh.text.records import (
    SPACES,
    Record,
    check_rows,
    find_separator,
    is_comment,
    to_records,
    trimmed,
)
from msadh.text.spreadsheets import from_spreadsheet_text
from msadh.text.values import is_text, to_number, to_value
from msadh.text.wording import counted, shown, title_note

_SITE_HEADINGS = ("character", "char", "site", "site_index", "column", "name", "locus", "target")
_STATE_HEADINGS = ("state", "edit", "allele", "indel", "mutation")
_COUNT_HEADINGS = ("count", "counts", "n")
# A number under one of these is not what the other kind of table holds.
_NUMBER_HEADINGS = ("weight", "cost", "count", "probability", "prob", "freq", "frequency", "prior")


class _Positions(NamedTuple):
    site: int | None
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
    check_rows(text)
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
            not max(positions.site or 0, positions.state or 0, positions.number)
            < len(row.cells)
            <= positions.width
        ):
            cells = counted(len(row.cells), "cell")
            expected = "site, state and" if positions.state is not None else "site and"
            expected = "allele and" if positions.site is None else expected
            cause = f"ragged row: {cells} in place of {positions.width}, for {expected} {what}"
            raise InputError(cause, place=row.place)
        site, state = (
            None if column is None else from_spreadsheet_text(row.cells[column])
            for column in (positions.site, positions.state)
        )
        site = ANY_SITE if site is None else site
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
        if (
            needs_states
            and number is not None
            and (by_allele := _by_allele(labels, number, rows[-1]))
        ):
            return index + 1, by_allele
    if needs_states and {len(row.cells) for row in rows[-50:] if len(row.cells) > 1} == {2}:
        start = next((i for i, row in enumerate(rows) if not _is_heading(row.cells, 2)), len(rows))
        if start and rows[start - 1].cells[-1].casefold() in _NUMBER_HEADINGS:
            cause = f"the columns {list_some(rows[start - 1].cells)} do not give a {what} by state"
            raise InputError(cause, place=rows[start - 1].place)
        return start, _Positions(None, 0, 1, 2)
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


def _by_allele(labels: list[str], number: int, row: Record) -> _Positions | None:
    """A header with no column of sites, as in Cassiopeia's ``indel, count, freq``."""
    others = [j for j, label in enumerate(labels) if j != number and label not in _COUNT_HEADINGS]
    if len(row.cells) == len(labels) + 1 and not others:
        # R gives the names of the rows no heading.
        return _Positions(None, 0, number + 1, len(row.cells))
    if len(others) == 2 and len(labels) > 3 and not labels[0]:
        del others[0]
    if labels[0] in ("indel", "allele") and set(labels[1:]).isdisjoint(_STATE_HEADINGS):
        others = [0]
    if len(others) == 1 and labels[others[0]] in ("", *_STATE_HEADINGS):
        return _Positions(None, others[0], number, len(labels))
    return None


def _is_heading(cells: Sequence[str], width: int) -> bool:
    """A title or a header. A row mistaken for one leaves an edit without its number, an error."""
    return all(is_text(cell) or not cell for cell in cells) or (
        len(cells) == 1 or (len(cells) < width and is_text(cells[0]))
    )
