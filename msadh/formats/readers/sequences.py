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


def to_symbols(text: str) -> str:
    """One symbol a cell: no spaces, and a set of states as its only member or as polymorphic."""
    symbols = "".join(text.split())
    return STATE_SET.sub(_set_symbol, symbols) if "(" in symbols or "{" in symbols else symbols


def split_name(line: str) -> tuple[str | None, str]:
    """A line of a bit-string file as what may be a name, and the rest."""
    line = line.strip().rstrip(",;")
    match = _NAME.match(line)
    if match is None or match.end() == len(line):
        return None, line.strip("\"'")
    return (match[1] or match[2] or match[3] or "").strip(), line[match.end() :].strip("\"'")


def is_prose(line: str) -> bool:
    """Whether a line is a title, and not a row with a slip in it."""
    words = re.split(r"[\s,;]+", line[:1000].strip().strip(",;"))
    last = words[-1].strip("\"'")
    is_row = 2 * len(re.findall("[01?]", last)) >= len(last) and not re.search(r"\d[-/:.]\d", last)
    return not is_row and any(map(str.isalpha, line[:1000]))


def read_bit_strings(text: str, names: bool | None, notes: list[str]) -> Grid:
    lines = [(number, line) for number, line in content_lines(text) if not is_comment(line)]
    check_size(len(lines), 0)
    pairs = [split_name(line) for _, line in lines]
    is_bare = 2 * sum(name is None for name, _ in pairs) > len(pairs) - 1
    start = 0
    while start < len(lines) - 1 and (
        is_prose(lines[start][1]) or (is_bare and pairs[start][0] and len(pairs[start][1]) < 3)
    ):
        start += 1
    if start:
        notes.append(title_note(*lines[0], start))
    lines, pairs = lines[start:], pairs[start:]
    if names is None:
        names = _has_names([name for name, _ in pairs])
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
    if not members:
        return match[0]
    return members.pop() if len(members) == 1 else POLYMORPHIC


def _has_names(firsts: Sequence[str | None]) -> bool:
    """The first word of each line is a name, unless all are blocks of bits of one length."""
    words = [word for word in firsts if word is not None]
    if 2 * len(words) < len(firsts):
        return False
    return any(to_symbols(w).strip("01?-&") for w in words) or len(set(map(len, words))) > 1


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
