"""A line a taxon, bare or after a name: a bit string, or a list of the events that it has."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import POLYMORPHIC, Axis, Grid
from msadh.readers.strings.sequences import NOT_A_SYMBOL, STATE_SET, to_string_grid, to_symbols
from msadh.text.limits import check_entries
from msadh.text.records import (
    SPACES,
    check_rows,
    content_lines,
    find_separator,
    is_comment,
    to_records,
    trimmed,
)
from msadh.text.wording import title_note

_BITS = "01?-" + POLYMORPHIC
_EVENT = re.compile(
    r"\d++(?:_\d++)?(?:del|ins|delins)[ACGTN]*+|\d++[ACGTN]>[ACGTN]|\d++[DI]\+\d++\S*+"
)
_EVENT_WORDS = re.compile(r"""[^\s,;"']++""")
_DATE = re.compile(r"[2-9]\d{3}-\d\d-\d\d|\d[/:.]\d")
# No table numbers its states with this many digits each.
_LONG = 4


class _Line(NamedTuple):
    """`first` may be a name. `rest` is the words after it, or the line's only word."""

    number: int
    first: str | None
    rest: list[str]

    @property
    def symbols(self) -> str:
        return to_symbols("".join(self.rest))

    @property
    def text(self) -> str:
        return " ".join([self.first or "", *self.rest]).strip()


def are_bit_strings(sample: str, has_states: bool) -> bool:
    """One word a line, or perhaps a name and then bits, in one word or in blocks."""
    try:
        lines = list(dropwhile(_is_prose, _to_lines(sample)))
    except InputError:
        return False
    if not lines or any(mark in line.symbols for line in lines for mark in ",;"):
        return False
    if lines[-1].first is None and 2 * sum(line.first is None for line in lines) >= len(lines):
        return True
    blocks = [STATE_SET.sub("?", " ".join(line.rest)).split() for line in lines]
    # Only a row's last block can be a single symbol; elsewhere that is a table's cell.
    if any(len(word) == 1 for words in blocks for word in words[:-1]):
        return False
    firsts = [words[0] for words in blocks if words]
    if not all(re.fullmatch(r"[\d?-]+", word) for word in firsts):
        return 2 * sum(len(w) >= _LONG and not w.strip(_BITS) for w in firsts) > len(firsts)
    long = [word for word in firsts if len(word) > 1 and word != "-1"]
    is_one_word = max(map(len, blocks)) == 1
    is_binary = not any(word.strip(_BITS) for words in blocks for word in words)
    is_even = len(long) == len(firsts) and len(set(map(len, long))) == 1 and len(long[0]) >= _LONG
    if is_even and (is_one_word or is_binary):
        return True
    if has_states or not is_binary:
        return False
    return bool(long) if is_one_word else 2 * len(long) > len(firsts)


def are_events(_: str, sample: Sequence[str], choices: Choices) -> bool:
    """As CARLIN writes them: ``23_25del,158_211del``, or ``[]`` for none."""
    rows = list(map(_EVENT_WORDS.findall, sample))
    rows = rows[bool(rows) and not any(map(_is_event, rows[0])) :]
    lists = [row[not _is_event(row[0]) :] for row in rows if row]
    are_all_events = all(row and all(map(_is_event, row)) for row in lists)
    # A table has as many in each row, and a [] among others.
    is_uneven = len(set(map(len, lists))) > 1 and not any("[]" in row and row[1:] for row in lists)
    has_gaps = any(re.search(r"[,;\t] *+(?:[,;\t]|$)", line) for line in sample[1:])
    has_columns = len(rows) < len(sample) and len(_EVENT_WORDS.findall(sample[0])) > 2
    return are_all_events and is_uneven and not (has_gaps or has_columns or choices.states)


def _is_event(word: str) -> bool:
    return word == "[]" or bool(_EVENT.fullmatch(word))


def read_events(text: str, choices: Choices, notes: list[str]) -> Grid:
    """Each event is a character."""
    check_rows(text)
    content = (pair for pair in content_lines(text) if not is_comment(pair[1]))
    lines = [(n, words) for n, line in content if (words := _EVENT_WORDS.findall(line))]
    if (header := choices.header) is None:
        header = bool(lines) and not any(map(_is_event, lines[0][1]))
    lines = lines[header:]
    if (names := choices.names) is None:
        names = not all(_is_event(words[0]) for _, words in lines)
    lists = [set(words[names:]) - {"[]", *choices.unedited} for _, words in lines]
    if not (events := sorted(set().union(*lists))):
        raise InputError("no line lists an event")
    check_entries(len(lists), len(events))
    rows = ["".join("01"[event in own] for event in events) for own in lists]
    firsts = [words[0] for _, words in lines] if names else None
    taxa = Axis(len(rows), firsts, [number for number, _ in lines])
    notes.append("each event was read as a character, which a taxon that does not list it lacks")
    return Grid(taxa, Axis(len(events), events), rows).stating(header=header, names=names)


def read_bit_strings(text: str, choices: Choices, notes: list[str]) -> Grid:
    check_rows(text)
    lines, names = list(_to_lines(text)), choices.names
    if titles := _count_titles(lines):
        notes.append(title_note(lines[0].number, lines[0].text, titles))
    heading = lines[titles - 1].text if titles else ""
    lines = lines[titles:]
    if names is None:
        names = _has_names(lines)
        if not names and lines and lines[-1].first is not None:
            if len(lines) == 1:
                raise InputError(
                    "these may be several taxa or the blocks of one: put each taxon on its own "
                    "line, or give --no-names"
                )
            notes.append("the blocks of each line were joined; give --names if the first is a name")
    rows = [line.symbols if names else to_symbols(line.text) for line in lines]
    taxa = [line.first or "" for line in lines] if names else None
    hint = "; a spreadsheet may have dropped leading zeros"
    grid = to_string_grid(Axis(len(rows), taxa, [line.number for line in lines]), rows, hint)
    return replace(grid, corner=heading).stating(names=names)


def _to_lines(text: str) -> Iterator[_Line]:
    separator = find_separator(text)
    for number, padded in to_records(text, separator):
        cells = trimmed([*padded[:-1], padded[-1].rstrip(",;")])
        if not cells or is_comment(cells[0]):
            continue
        if len(cells) == 1:
            cells = cells[0].split()
        if len(cells) == 1:
            yield _Line(number, None, [cells[0].strip("'")])
        else:
            rest = cells[1:] if separator == SPACES else separator.join(cells[1:]).split()
            yield _Line(number, cells[0], rest)


def _is_prose(line: _Line) -> bool:
    """Whether a line is a title or a header, and not a row with a slip in it."""
    symbols = line.symbols[:1000]
    is_row = 2 * len(NOT_A_SYMBOL.findall(symbols)) <= len(symbols) and not _DATE.search(symbols)
    return not is_row and any(map(str.isalpha, line.text[:1000]))


def _count_titles(lines: Sequence[_Line]) -> int:
    width = len(lines[-1].symbols) if lines else 0
    for index, line in enumerate(lines[:-1]):
        if len(line.symbols) == width and re.search("[01]", line.symbols):
            return index
        # Such as "Run 1" above rows that have no names.
        is_lone_name = lines[-1].first is None and any(map(str.isalpha, line.first or ""))
        if not _is_prose(line) and not is_lone_name:
            return index
    return max(len(lines) - 1, 0)


def _has_names(lines: Sequence[_Line]) -> bool:
    """The first word of each line is a name, unless all could be the first block of bits."""
    words = [line.first for line in lines if line.first is not None]
    if not words or 2 * len(words) < len(lines):
        return False
    if any(to_symbols(word).strip(_BITS) for word in words) or len(set(map(len, words))) > 1:
        return True
    return len(words[-1]) < max(map(len, lines[-1].rest), default=0)
