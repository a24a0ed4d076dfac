"""Split delimited text into rows of cells, whatever its separator and quoting."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, repeat, starmap
from typing import NamedTuple

from msadh.errors import InputError
from msadh.text import limits
from msadh.text.display import list_some
from msadh.text.wording import shown
from msadh.thresholds import format_sizes

SPACES = " "
# In order of preference: a comma may be a decimal comma.
_SEPARATORS = "\t;,"
_SAMPLE = 60
_TOTALS = ("total", "totals", "grand total", "sum")
_HEAD_ROWS = 200
_FEWEST_HEAD_ROWS = 10
_HEAD_CELLS = 200_000
_QUOTED = r'"(?:[^"]++|"")*+"'


class Record(NamedTuple):
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"line {self.line}"


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers. A look at the first few costs little."""
    number, position = 1, 0
    for match in re.finditer(r"[^\n]+", text):
        number += match.start() - position
        position = match.end()
        if not match[0].isspace():
            yield number, match[0]


def is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def find_separator(text: str) -> str:
    """The separator that most lines hold, and hold the same number of."""
    if declared := _declared_separator(text):
        return declared
    content = (line for _, line in content_lines(text) if not line.startswith(("# ", "##")))
    lines = [re.sub(_QUOTED, "", line[:100_000]) for line in islice(content, _SAMPLE)]
    # Titles may outnumber the rows, but they come first.
    later = lines[len(lines) // 2 :]
    best, best_score = SPACES, (0, 0)
    for separator in _SEPARATORS:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        holding = sum(separator in line for line in later)
        if counts and (2 * holding > len(later) or separator in lines[-1].strip()):
            score = holding, max(counts.values())
            best, best_score = (separator, score) if score > best_score else (best, best_score)
    if best == "\t" and all(re.search(r"\t *+[-\d?]++ ++[-\d?]++(?:\s|$)", row) for row in later):
        return SPACES
    return best


def to_records(text: str, separator: str, first: int = 1) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, as the fields of a Record. Cells keep their padding.

    Text without quotes may be a part of a file, which starts at the line `first`.
    """
    lines: Iterator[str] = chain.from_iterable(_lines(text, separator, first))
    if first == 1 and _declared_separator(text):
        lines = chain([""], islice(lines, 1, None))
    rows: Iterator[tuple[int, list[str]]]
    if separator == SPACES:
        rows = enumerate(map(_split_quoted_words if '"' in text else str.split, lines), first)
    elif '"' in text:
        rows = _split_quoted(lines, text.count("\n") + 1, separator)
    else:
        rows = enumerate(map(str.split, lines, repeat(separator)), first)
    return (row for row in rows if row[1] and (row[1][0].strip() or any(map(str.strip, row[1]))))


def take_head(records: Iterator[tuple[int, list[str]]]) -> list[Record]:
    """Enough of the first rows to tell a table's layout by."""
    head, cells = [], 0
    for record in starmap(Record, records):
        head.append(record)
        cells += len(record.cells)
        if len(head) >= _HEAD_ROWS or (cells > _HEAD_CELLS and len(head) > _FEWEST_HEAD_ROWS):
            break
    return head


def check_rows(text: str) -> None:
    """For a table in which each row is a taxon."""
    most = limits.MAX_TAXA + _SAMPLE
    if text.count("\n") >= most and re.match(rf"(?:\n*+[^\n]++){{{most + 1}}}+", text):
        raise InputError(f"over the limit of {limits.MAX_TAXA:,} rows")


def check_no_totals(taxa: Sequence[str], place: Callable[[int], str]) -> None:
    if len(taxa) > 2 and taxa[-1].casefold().rstrip(":") in _TOTALS:
        cause = f"{shown(taxa[-1])} looks like a row of totals: delete it, or rename the taxon"
        raise InputError(cause, place=place(len(taxa) - 1))


def column_named(name: str, header: Sequence[str]) -> int:
    if name not in header:
        known = list_some([label for label in header if label])
        raise InputError(f"there is no column {shown(name)}, only {known}")
    return header.index(name)


def trimmed(cells: Sequence[str]) -> list[str]:
    """The cells without their padding, up to the last that holds anything."""
    stripped = [cell.strip() for cell in cells]
    while stripped and not stripped[-1]:
        stripped.pop()
    return stripped


def _declared_separator(text: str) -> str | None:
    match = re.match(r'"?sep=([^\w\n"])"?[ \t,;]*\n', text, re.IGNORECASE)
    return match[1] if match else None


def blocks(text: str, start: int = 0, line: int = 1) -> Iterator[tuple[int, str]]:
    """Blocks of whole lines, each with the number of its first, so that no file is held twice."""
    while start <= len(text):
        end = text.find("\n", start + format_sizes.BLOCK_LETTERS)
        block = text[start : len(text) if end < 0 else end]
        yield line, block
        start, line = start + len(block) + 1, line + block.count("\n") + 1


def without_quotes(text: str, separator: str) -> str:
    """The same table, unquoted if no quote is needed, as where R has quoted every name."""
    mark = re.escape(separator)
    idle = rf'(?:[^"]++|(?<![^{mark}\n])"[^"{mark}\n]{{0,1000}}+"(?![^{mark}\n]))*+'
    return text.replace('"', "") if '"' in text and re.fullmatch(idle, text) else text


def _lines(text: str, separator: str, first: int) -> Iterator[list[str]]:
    most = limits.MAX_CHARACTERS + 1
    for start, block in blocks(text, 0, first):
        lines = block.split("\n")
        for number, line in enumerate(lines if len(block) > most else (), start):
            if len(line.split(separator.strip(SPACES) or None, most)) > most:
                cause = f"over the limit of {limits.MAX_CHARACTERS:,} columns"
                raise InputError(cause, place=f"line {number}")
        yield lines


def _split_quoted_words(line: str) -> list[str]:
    words = re.findall(rf"({_QUOTED})|(\S+)", line)
    return [bare or quoted[1:-1].replace('""', '"') for quoted, bare in words]


def _split_quoted(
    lines: Iterator[str], count: int, separator: str
) -> Iterator[tuple[int, list[str]]]:
    # One more line shows whether a quote was left open: only then is it not a row of its own.
    fed = (line + "\n" for line in chain(lines, [""]))
    reader = csv.reader(fed, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells and reader.line_num > count:
                raise InputError("a quote is never closed", place=f"line {number}")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quote is never closed, or a cell is too long ({error})"
        raise InputError(cause, place=f"line {number}") from None
