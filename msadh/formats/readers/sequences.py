"""Formats that give each taxon a string of symbols: bit strings and FASTA."""

import re
from collections import Counter
from collections.abc import Sequence

from msadh.errors import InputError
from msadh.formats.limits import check_size
from msadh.formats.readers.grid import POLYMORPHIC, Axis, Grid
from msadh.formats.readers.records import content_lines, is_comment
from msadh.formats.readers.wording import counted, shown, title_note

STATE_SET = re.compile(r"\([^(){}]*+\)|\{[^(){}]*+\}")
NOT_A_SYMBOL = re.compile(rf"[^0-9?{POLYMORPHIC}-]")
_NAME = re.compile(r'(?:"([^"]*+)"|([^\t,;]++)(?=[\t,;])|(\S++))[\s,;]++(?=\S)')
_DATE = re.compile(r"[2-9]\d{3}-\d\d-\d\d|\d[/:.]\d")

Pair = tuple[str | None, str]


def to_symbols(text: str) -> str:
    """One symbol a cell: no spaces, and a set of states as its only member or as polymorphic."""
    symbols = "".join(text.split())
    return STATE_SET.sub(_set_symbol, symbols) if "(" in symbols or "{" in symbols else symbols


def split_name(line: str) -> Pair:
    """A line of a bit-string file as what may be a name, and the rest."""
    line = line.strip().rstrip(",;")
    match = _NAME.match(line) if any(mark in line for mark in " \t,;") else None
    if match is None or match.end() == len(line):
        return None, line.strip("\"'")
    return (match[1] or match[2] or match[3] or "").strip(), line[match.end() :].strip("\"'")


def is_prose(line: str) -> bool:
    """Whether a line is a title or a header, and not a row with a slip in it."""
    rest = to_symbols(split_name(line[:1000])[1])
    is_row = 2 * len(NOT_A_SYMBOL.findall(rest)) <= len(rest) and not _DATE.search(rest)
    return not is_row and any(map(str.isalpha, line[:1000]))


def read_bit_strings(text: str, names: bool | None, notes: list[str]) -> Grid:
    lines = [(number, line) for number, line in content_lines(text) if not is_comment(line)]
    check_size(len(lines), 0)
    pairs = [split_name(line) for _, line in lines]
    if titles := _count_titles([line for _, line in lines], pairs):
        notes.append(title_note(*lines[0], titles))
    lines, pairs = lines[titles:], pairs[titles:]
    if names is None:
        names = _has_names([line for _, line in lines], pairs)
    if names:
        rows = [to_symbols(rest) for _, rest in pairs]
    else:
        rows = [to_symbols((name or "") + rest) for name, rest in pairs]
    taxa = [name or "" for name, _ in pairs] if names else None
    hint = "; a spreadsheet may have dropped leading zeros"
    return to_string_grid(Axis(len(rows), taxa, [number for number, _ in lines]), rows, hint)


def read_fasta(text: str, notes: list[str]) -> Grid:
    names: list[str] = []
    lines: list[int] = []
    parts: list[list[str]] = []
    titles = []
    for number, line in content_lines(text):
        line = line.strip()
        if line.startswith(">"):
            names.append(line[1:].strip())
            lines.append(number)
            parts.append([])
            check_size(len(names), 0)
        elif line.startswith((";", "#")):
            continue
        elif parts:
            parts[-1].append(line)
        elif re.fullmatch(r"[01?\s-]+", line):
            raise InputError("data comes before the first >name line", place=f"line {number}")
        else:
            titles.append((number, line))
    if not names:
        raise InputError("this is not FASTA: no line starts with >")
    if titles:
        notes.append(title_note(*titles[0], len(titles)))
    return to_string_grid(Axis(len(names), names, lines), [to_symbols("".join(p)) for p in parts])


def _set_symbol(match: re.Match[str]) -> str:
    members = set(match[0][1:-1]) - set(",/|")
    if not members or not members <= set("0123456789?-~"):
        return match[0]
    return members.pop() if len(members) == 1 else POLYMORPHIC


def _count_titles(lines: Sequence[str], pairs: Sequence[Pair]) -> int:
    for index, (line, (name, rest)) in enumerate(zip(lines[:-1], pairs, strict=False)):
        last_name, last_row = pairs[-1]
        symbols = to_symbols(rest)
        if len(symbols) == len(to_symbols(last_row)) and re.search("[01]", symbols):
            return index
        # Such as "Run 1" above rows that have no names.
        is_lone_name = last_name is None and name and any(map(str.isalpha, name))
        if not is_prose(line) and not is_lone_name:
            return index
    return max(len(lines) - 1, 0)


def _has_names(lines: Sequence[str], pairs: Sequence[Pair]) -> bool:
    """The first word of each line is a name, unless all could be the first block of bits."""
    words = [name for name, _ in pairs if name is not None]
    if 2 * len(words) < len(pairs) or not words:
        return False
    if any(to_symbols(word).strip("01?-" + POLYMORPHIC) for word in words):
        return True
    blocks = re.split(r"[\s,;]+", lines[-1].strip().rstrip(",;"))
    return len(set(map(len, words))) > 1 or len(blocks[0]) < len(blocks[-1])


def to_string_grid(taxa: Axis, rows: Sequence[str], hint: str = "") -> Grid:
    if not rows:
        raise InputError("there is no row of data")
    width = Counter(map(len, rows)).most_common(1)[0][0]
    for index, row in enumerate(rows):
        whose = shown(taxa.names[index]) if taxa.names else f"row {index + 1}"
        if stray := NOT_A_SYMBOL.search(row):
            cause = f"entry {stray.start() + 1} of {whose} is {stray[0]!r}, not 0, 1, ? or -"
            raise InputError(cause, place=taxa.place(index))
        if len(row) != width:
            entries = counted(len(row), "entry", "entries")
            cause = f"ragged row: {whose} has {entries}, but others have {width}{hint}"
            raise InputError(cause, place=taxa.place(index))
    if not width and taxa.lines:
        raise InputError("there are names, but no data")
    return Grid(taxa, Axis(width), rows)
