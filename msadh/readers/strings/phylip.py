"""PHYLIP's discrete characters.

The file does not say whether its names are strict or relaxed, nor whether its rows are sequential
or interleaved. Each reading is tried against the counts, and those that fit must agree.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import POLYMORPHIC, Axis, Grid
from msadh.readers.strings.sequences import NOT_A_SYMBOL, letter_meanings, to_symbols
from msadh.text.limits import check_size
from msadh.text.records import content_lines
from msadh.text.values import NAME_WIDTH
from msadh.text.wording import counted, shown, title_note

COUNTS = re.compile(r"\s*+(0|[1-9]\d{0,17})\s++(0|[1-9]\d{0,17})((?:\s++[A-Za-z]{1,3})*+)\s*+")
_BOTH_STATES = dict.fromkeys("PBpb", POLYMORPHIC)

Line = tuple[int, str]
Start = Callable[[Line], "_PhylipRow"]
Split = Callable[[str], tuple[str, str]]


class _Misfit(Exception):
    """Why a reading fails. The one that got furthest is most likely the one that was meant."""

    def __init__(self, progress: int, line: int, cause: str) -> None:
        self.progress = progress
        self.error = InputError(cause, place=f"line {line}")


class _PhylipRow:
    def __init__(self, line: Line, split: Split, letters: Mapping[int, str]) -> None:
        self.line, self.split, self._letters = line[0], split, letters
        self.name, rest = split(line[1])
        self.parts: list[str] = []
        self.length = 0
        self.extend((self.line, rest))

    def extend(self, line: Line) -> None:
        symbols = to_symbols(line[1]).translate(self._letters)
        if stray := NOT_A_SYMBOL.search(symbols):
            cause = f"{stray[0]!r} in the row of {shown(self.name)} is not 0, 1, ?, -, P or B"
            raise _Misfit(line[0], line[0], cause)
        self.parts.append(symbols)
        self.length += len(symbols)

    def check(self, width: int, progress: int) -> None:
        if self.length != width:
            entries = counted(self.length, "entry", "entries")
            cause = f"ragged row: {shown(self.name)} has {entries}, but the counts say {width}"
            raise _Misfit(progress, self.line, cause)


def read_phylip(text: str, choices: Choices, notes: list[str]) -> Grid:
    num_taxa, width, lines = _read_counts(content_lines(text), notes)
    if len(lines) < num_taxa or (lines and not num_taxa):
        raise InputError(f"{counted(len(lines), 'row')}, but the counts say {num_taxa} taxa")
    grids, misfits = [], []
    letters = str.maketrans(_BOTH_STATES | letter_meanings(choices))
    for split in (_relaxed, _strict, _tabbed) if "\t" in text else (_relaxed, _strict):
        for gather in (_sequential, _interleaved)[len(lines) == num_taxa :]:
            try:
                rows = gather(
                    lines, num_taxa, width, partial(_PhylipRow, split=split, letters=letters)
                )
            except _Misfit as misfit:
                misfits.append(misfit)
                continue
            taxa = Axis(num_taxa, [row.name for row in rows], [row.line for row in rows])
            grids.append(Grid(taxa, Axis(width), ["".join(row.parts) for row in rows]))
    if not grids:
        raise max(misfits, key=lambda misfit: misfit.progress).error
    if any((grid.taxa.names, grid.rows) != (grids[0].taxa.names, grids[0].rows) for grid in grids):
        raise InputError(
            "the names cannot be told from the data, and the rows can be read in two ways: "
            "put each taxon on one line, with a space after its name"
        )
    return grids[0]


def _read_counts(lines: Iterator[Line], notes: list[str]) -> tuple[int, int, list[Line]]:
    titles: list[Line] = []
    for number, line in lines:
        if counts := COUNTS.fullmatch(line):
            if set(counts[3].upper()) - set("IS \t"):
                cause = f"the options {shown(counts[3].strip())} are not supported"
                raise InputError(cause, place=f"line {number}")
            if titles:
                notes.append(title_note(*titles[0], len(titles)))
            check_size(int(counts[1]), int(counts[2]))
            return int(counts[1]), int(counts[2]), list(lines)
        titles.append((number, line))
    raise InputError("this is not PHYLIP: no line gives the numbers of taxa and characters")


def _relaxed(line: str) -> tuple[str, str]:
    name, *rest = line.split(None, 1)
    return name, "".join(rest)


def _tabbed(line: str) -> tuple[str, str]:
    name, _, rest = line.partition("\t")
    return name.strip(), rest


def _strict(line: str) -> tuple[str, str]:
    return line[:NAME_WIDTH].strip(), line[NAME_WIDTH:]


def _sequential(lines: Sequence[Line], num_taxa: int, width: int, start: Start) -> list[_PhylipRow]:
    rows: list[_PhylipRow] = []
    for line in lines:
        if rows and rows[-1].length < width:
            try:
                rows[-1].extend(line)
            except _Misfit:
                rows[-1].check(width, line[0])
        elif len(rows) == num_taxa:
            raise _Misfit(line[0], line[0], f"more rows than the {num_taxa} that the counts say")
        else:
            rows.append(start(line))
        if rows[-1].length > width:
            rows[-1].check(width, line[0])
    rows[-1].check(width, lines[-1][0])
    if len(rows) < num_taxa:
        cause = f"{counted(len(rows), 'row')}, but the counts say {num_taxa} taxa"
        raise _Misfit(lines[-1][0], lines[-1][0], cause)
    return rows


def _interleaved(
    lines: Sequence[Line], num_taxa: int, width: int, start: Start
) -> list[_PhylipRow]:
    rows = []
    for line in lines[:num_taxa]:
        rows.append(start(line))
        if len(lines) == num_taxa:
            rows[-1].check(width, line[0])
    for index, (number, text) in enumerate(lines[num_taxa:]):
        row = rows[index % num_taxa]
        name, rest = row.split(text)
        is_named_again = name == row.name and name.strip("01?-")
        row.extend((number, rest if is_named_again else text))
    for row in rows:
        row.check(width, lines[-1][0])
    return rows
