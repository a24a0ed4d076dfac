"""The rows of a NEXUS MATRIX command: sequential, wrapped or interleaved."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from msadh.errors import InputError
from msadh.readers.costs.site_keys import name_finder
from msadh.readers.grid import Axis, Grid
from msadh.readers.nexus.alphabet import MATCH, Alphabet
from msadh.readers.nexus.syntax import QUOTED, Command, unquoted
from msadh.readers.strings.sequences import STATE_SET, to_token_grid, to_tokens
from msadh.text.wording import counted, shown

_NAME = re.compile(rf"\s*+({QUOTED}|\S++)")
_RUN = re.compile(rf"\s*+((?:[^\s({{]++|{STATE_SET.pattern}|\S)++)")
_BROKEN_SET = r"\([\w\s,~]{1,200}+\)|\{[\w\s,~]{1,200}+\}"
# A quoted name and a set of states may hold a line end.
_LINE = re.compile(rf"(?:[^\S\n]*+(?:{QUOTED}))?(?:[^\n({{]++|{_BROKEN_SET}|[({{])*+\n?")


@dataclass
class _MatrixRow:
    name: str
    line: int
    parts: list[str] = field(default_factory=list)
    length: int = 0

    def extend(self, symbols: str) -> None:
        self.parts.append(symbols)
        self.length += len(symbols)


class MatrixReader:
    """Reads `height` rows of `width` symbols, as the FORMAT command describes them."""

    def __init__(
        self,
        command: Command,
        settings: Mapping[str, str],
        alphabet: Alphabet,
        height: int | None,
        width: int,
    ) -> None:
        self._command = command
        self._height = height
        self._width = width
        self._has_names = "nolabels" not in settings and settings.get("labels", "").lower() != "no"
        self._is_interleaved = settings.get("interleave", "no").lower() != "no"
        self._symbols = alphabet.encode
        self._stray = alphabet.stray

    def read(self) -> Grid:
        # Files do not always say truly whether they interleave. The counts tell.
        declared, other = (self._sequential, self._interleaved)[
            :: -1 if self._is_interleaved else 1
        ]
        try:
            rows = self._checked(declared())
        except InputError as error:
            if not self._has_names:
                raise
            try:
                rows = self._checked(other())
            except InputError:
                raise error from None
        names = [row.name for row in rows] if self._has_names else None
        taxa = Axis(len(rows), names, [row.line for row in rows])
        return Grid(taxa, Axis(self._width), _with_matches_filled(rows))

    def read_tokens(self, settings: Mapping[str, str]) -> Grid:
        """Where commas or spaces part the states, which may then have several digits."""
        rows: dict[object, _MatrixRow] = {}
        row, gaps = None, (settings.get("missing"), settings.get("gap"))
        for number, line in self._lines():
            position = 0
            if row is None or row.length >= self._width or self._is_interleaved:
                row, position = self._start_row(number, line, 0)
                row = rows.setdefault(row.name if self._is_interleaved else number, row)
            tokens = to_tokens(line[position:])
            if len(tokens) == 1 and not row.parts and len(tokens[0]) == self._width:
                tokens = list(tokens[0])
            row.parts += ["?" if token in gaps else token for token in tokens]
            row.length = len(row.parts)
        found = self._checked(list(rows.values()))
        names = [row.name for row in found] if self._has_names else None
        taxa = Axis(len(found), names, [row.line for row in found])
        return to_token_grid(taxa, [row.parts for row in found])

    def _lines(self) -> Iterator[tuple[int, str]]:
        number = self._command.line
        for match in _LINE.finditer(self._command.body):
            if line := match[0].rstrip():
                yield number, line
            number += match[0].count("\n")

    def _start_row(self, number: int, line: str, position: int) -> tuple[_MatrixRow, int]:
        match = _NAME.match(line, position) if self._has_names else None
        return (
            (_MatrixRow(unquoted(match[1]), number), match.end())
            if match
            else (_MatrixRow("", number), position)
        )

    def _sequential(self) -> list[_MatrixRow]:
        rows: list[_MatrixRow] = []
        for number, line in self._lines():
            position, is_first = 0, True
            while position < len(line):
                if not rows or rows[-1].length == self._width:
                    if rows and rows[-1].line == number and not self._may_follow(line, position):
                        raise self._ragged(rows[-1], "more than")
                    row, position = self._start_row(number, line, position)
                    rows.append(row)
                    if not self._width and self._has_names:
                        continue
                position = self._take(rows[-1], number, line, position, is_first)
                is_first = False
        return rows

    def _may_follow(self, line: str, position: int) -> bool:
        """Whether what follows a full row on its line is the next name, and not more entries."""
        word = _NAME.match(line, position)
        return not self._has_names or bool(word and word[1].strip("01?-"))

    def _take(self, row: _MatrixRow, number: int, line: str, position: int, is_first: bool) -> int:
        """Add the rest of the line to the row if it fits, or else the next word."""
        if is_first or position == len(line):
            symbols = self._symbols(line[position:])
            if row.length + len(symbols) <= self._width and not self._stray.search(symbols):
                row.extend(symbols)
                return len(line)
        word = _RUN.match(line, position)
        assert word is not None
        symbols = self._symbols(word[1])
        if position == 0 and number != row.line and self._stray.match(symbols):
            raise self._ragged(row)
        self._check_symbols(row, number, symbols)
        row.extend(symbols)
        if row.length > self._width:
            raise self._ragged(row)
        return word.end()

    def _interleaved(self) -> list[_MatrixRow]:
        rows: list[_MatrixRow] = []
        by_name: dict[str, _MatrixRow] = {}
        find = None
        for index, (number, line) in enumerate(self._lines()):
            row, position = self._start_row(number, line, 0)
            if index < self._height if self._height is not None else row.name not in by_name:
                rows.append(by_name.setdefault(row.name, row) if self._has_names else row)
                if rows[-1] is not row:
                    cause = f"duplicate name {shown(row.name)} (see line {rows[-1].line})"
                    raise InputError(f"{cause}, or too few rows", place=f"line {number}")
            elif rows and not self._has_names:
                row = rows[index % len(rows)]
            else:
                find = find or name_finder(list(by_name))
                if (name := row.name if row.name in by_name else find(row.name)) is None:
                    cause = f"{shown(row.name)} is not among the first {len(rows)} rows"
                    raise InputError(cause, place=f"line {number}")
                row = by_name[name]
            symbols = self._symbols(line[position:])
            self._check_symbols(row, number, symbols)
            row.extend(symbols)
        return rows

    def _check_symbols(self, row: _MatrixRow, number: int, symbols: str) -> None:
        if stray := self._stray.search(symbols):
            cause = f"{stray[0]!r} in the row of {shown(row.name)} is not 0, 1 or missing"
            raise InputError(cause, place=f"line {number}")

    def _checked(self, rows: list[_MatrixRow]) -> list[_MatrixRow]:
        for row in rows:
            if row.length != self._width:
                raise self._ragged(row)
        if self._height not in (None, len(rows)):
            cause = f"{counted(len(rows), 'row')}, but DIMENSIONS says {self._height}"
            raise self._command.error(cause)
        return rows

    def _ragged(self, row: _MatrixRow, more: str = "") -> InputError:
        entries = f"{more} {counted(row.length, 'entry', 'entries')}".strip()
        return InputError(
            f"ragged row: {shown(row.name)} has {entries}, but DIMENSIONS says {self._width}",
            place=f"line {row.line}",
        )


def _with_matches_filled(rows: Sequence[_MatrixRow]) -> list[str]:
    """MATCHCHAR stands for the symbol of the first row."""
    filled = ["".join(row.parts) for row in rows]
    if filled and MATCH in filled[0]:
        raise InputError("the first row uses MATCHCHAR", place=f"line {rows[0].line}")
    return [
        "".join([top if own == MATCH else own for own, top in zip(row, filled[0], strict=True)])
        if MATCH in row
        else row
        for row in filled
    ]
