"""Rows that are strings with one symbol a cell, and FASTA, the plainest format of that kind."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import POLYMORPHIC, Axis, Grid
from msadh.text.limits import check_size
from msadh.text.records import content_lines
from msadh.text.wording import counted, shown, title_note

STATE_SET = re.compile(r"\([^(){}]*+\)|\{[^(){}]*+\}")
_SAMPLE = 200
NOT_A_SYMBOL = re.compile(rf"[^0-9?{POLYMORPHIC}-]")


def to_symbols(text: str) -> str:
    """One symbol a cell: no spaces, and a set of states as its only member or as polymorphic."""
    symbols = "".join(text.split())
    return STATE_SET.sub(_set_symbol, symbols) if "(" in symbols or "{" in symbols else symbols


def letter_meanings(choices: Choices) -> dict[str, str]:
    meanings = dict.fromkeys(choices.unedited, "0") | dict.fromkeys(choices.unknown, "?")
    return {s: to for s, to in meanings.items() if len(s) == 1 and NOT_A_SYMBOL.match(s)}


def respell(text: str, choices: Choices) -> tuple[str, Choices]:
    """Put 0 and ? for the letters that the user gave those meanings, and give the other choices.

    Only words of states change, and no first word that has others after it, which may be a name.
    """
    marks = letter_meanings(choices)
    if not marks:
        return text, choices
    word = rf"[0-9?{re.escape(''.join(marks))}-]++"
    states = re.compile(
        rf"^(?!>)((?:[^\s,;]++[ \t,;]++)?)({word}(?:[ \t]++{word})*+)(?=[ \t]*+$)", re.M
    )
    table = str.maketrans(marks)
    rest = replace(
        choices,
        unedited=[symbol for symbol in choices.unedited if symbol not in marks],
        unknown=[symbol for symbol in choices.unknown if symbol not in marks],
    )
    return states.sub(lambda match: match[1] + match[2].translate(table), text), rest


def read_fasta(text: str, _: Choices, notes: list[str]) -> Grid:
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
    taxa = Axis(len(names), names, lines)
    if any(are_tokens(" ".join(each)) for each in parts[:_SAMPLE]):
        return to_token_grid(taxa, [to_tokens(" ".join(each)) for each in parts])
    return to_string_grid(taxa, [to_symbols("".join(each)) for each in parts])


def are_tokens(row: str) -> bool:
    """Whether its states stand apart, as in ``12,3,0`` or ``12 3 0``, and not in blocks."""
    row = STATE_SET.sub("?", row)
    lengths = list(map(len, row.split()))
    is_uneven = 1 in lengths[:-1] and max(lengths) > 1 and sorted(lengths)[len(lengths) // 2] <= 2
    return is_uneven or bool(re.search(r"\S\s*+,\s*+\S", row))


def to_tokens(row: str) -> list[str]:
    """Nothing between two commas is a missing entry."""
    return re.findall(rf"{STATE_SET.pattern}|[^\s,]++|(?<=,)(?=\s*+,)", row)


def to_token_grid(taxa: Axis, rows: Sequence[Sequence[str]]) -> Grid:
    numbered = zip(taxa.lines or (), rows, strict=True)
    return replace(Grid.of_rows(numbered, None, "binary"), taxa=taxa)


def _set_symbol(match: re.Match[str]) -> str:
    members = set(match[0][1:-1]) - set(",/|")
    if not members or not members <= set("0123456789?-~"):
        return match[0]
    return members.pop() if len(members) == 1 else POLYMORPHIC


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
