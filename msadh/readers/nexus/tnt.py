"""TNT's ``xread``. Its other commands become those of NEXUS that mean the same."""

import re
from collections.abc import Iterator
from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Grid, made_unique
from msadh.readers.nexus.alphabet import Alphabet
from msadh.readers.nexus.assumptions import with_assumptions
from msadh.readers.nexus.matrix import MatrixReader
from msadh.readers.nexus.syntax import Command, full_name
from msadh.text.limits import check_size
from msadh.text.wording import shown

_XREAD = re.compile(
    r"\bxr(?:e|ea|ead)?\s*+(?:'[^']*+'\s*+)?(?P<width>[0-9]{1,18})\s++(?P<height>[0-9]{1,18})\b(?P<body>[^;]*+)",
    re.IGNORECASE,
)
_BLOCK = re.compile(r"(?<!\S)&[ \t]*+\[([^\]\n]*+)\]|(?<!\S)&(?!\S)")
# A name comes first on its line, and may hold brackets.
_STATE_SET = re.compile(r"^[ \t]*+[^\s\d?\[-]\S*+|\[([^\[\]\n]*+)\]", re.MULTILINE)
_UNSUPPORTED = {
    "costs": "a step matrix",
    "smatrix": "a step matrix",
    "ancstates": "ancestral states",
    "piwe": "implied weights",
}
_COMMANDS = ("ccode", "cnames", "taxcode", "xinact", "xread", *_UNSUPPORTED)
_OTHER_DATA = re.compile(r"\b(?:dna|prot|cont|landmark)", re.IGNORECASE)
_RANGE = r"[0-9]{0,18}\.[0-9]{0,18}|[0-9]{1,18}"


def read_tnt(text: str, choices: Choices, notes: list[str]) -> Grid:
    match = _XREAD.search(text)
    if match is None:
        raise InputError("this is not TNT: no xread gives the numbers of characters and of taxa")
    width, height = int(match["width"]), int(match["height"])
    check_size(height, width)
    matrix = Command("tnt", "xread", match["body"], text.count("\n", 0, match.start("body")) + 1)
    if _XREAD.search(text, match.end()):
        raise matrix.error("a second matrix follows: keep one in each file")
    kinds = re.findall(r"(?i)\bnstates\b([^;]*+)", text[: match.start()])
    if other := _OTHER_DATA.search(" ".join([*kinds, *_BLOCK.findall(matrix.body)])):
        raise matrix.error(f"the data is of type {shown(other[0])}, and not numbered states")
    body, num_blocks = _BLOCK.subn("", matrix.body)
    body = _STATE_SET.sub(lambda found: found[0] if found[1] is None else f"({found[1]})", body)
    settings = {"interleave": "yes" if num_blocks else "no", "symbols": "0~V"}
    alphabet = Alphabet(settings, choices.unknown)
    grid = MatrixReader(matrix._replace(body=body), settings, alphabet, height, width).read()
    has_letters = any(re.search("[A-V]", row) for row in grid.rows)
    grid = replace(
        grid,
        sites=Axis(width, _names(text[match.end() :], width)),
        cells=alphabet.cells,
        values=alphabet.values,
        alphabet=alphabet.declared if has_letters else "",
    )
    rows = {name: row for row, name in enumerate(grid.taxa.names or ())}
    orders: list[Command] = []
    for command in (*_commands(text[: match.start()], 0), *_commands(text, match.end())):
        name, body = command.name, command.body.strip()
        if name == "xread":
            raise command.error("this changes the matrix: save it from TNT afterwards")
        if name in _UNSUPPORTED and body[:1] not in ("", "-") and not choices.states:
            raise command.error(
                f"msadh cannot model {_UNSUPPORTED[name]}: delete this command, or give --states "
                "to solve all characters as irreversible from 0 instead"
            )
        if name == "xinact" and not body:
            orders.append(Command("paup", "exclude", "uninf", command.line))
        elif name in ("ccode", "xinact"):
            orders += _from_ccode(command, "]" * (name == "xinact"), width)
        elif name == "taxcode":
            orders += _from_taxcode(command, rows, height)
        elif name != "cnames":
            orders.append(command)
    return with_assumptions(grid, orders, choices, notes)


def _commands(text: str, start: int) -> Iterator[Command]:
    """Those from `start` on, until the file says that it ends."""
    line = text.count("\n", 0, start) + 1
    for statement in re.findall(r"(?:(?<!\w)'[^']*+'|[^;])*+;?", text[start:]):
        if match := re.match(r"\s*+([A-Za-z]++)([^;]*+)", statement, re.DOTALL):
            name = full_name(match[1].lower(), _COMMANDS)
            if "procedure".startswith(name) and match[2].strip() == "/":
                return
            yield Command("tnt", name, match[2], line + statement.count("\n", 0, match.start(1)))
        line += statement.count("\n")


def _names(text: str, width: int) -> list[str]:
    names = [f"c{j + 1}" for j in range(width)]
    if start := re.search(r"(?i)\bcn(?:ames?)?\s", text):
        for number, name in re.findall(r"\{\s*+([0-9]{1,18})\s++([^\s;]++)", text[start.end() :]):
            if int(number) < width:
                names[int(number)] = name
    return made_unique(names)


def _as_nexus(command: Command, word: str, count: int) -> str:
    """TNT counts from 0, and ``2.5`` is a range."""
    first, dot, last = word.partition(".")
    low = int(first or 0)
    high = int(last or count - 1) if dot else low
    if not low <= high < count:
        raise command.error(f"{word} is not within 0.{count - 1}")
    return f"{low + 1}-{high + 1}"


def _from_ccode(command: Command, switch: str, width: int) -> Iterator[Command]:
    """``]`` switches off, ``[`` on, and ``/2`` weighs, for all that follow until a ``*``."""
    weight = None
    for word in re.findall(rf"[/=]\s*+[0-9]{{1,6}}|{_RANGE}|\S", command.body):
        if word in "[]*":
            switch, weight = word, None if word == "*" else weight
        elif word[0] == "/" and len(word) > 1:
            weight = int(word[1:])
        elif re.fullmatch(_RANGE, word):
            members = _as_nexus(command, word, width)
            if weight is not None:
                yield Command("paup", "weights", f"{weight}: {members}", command.line)
            if name := {"[": "include", "]": "exclude"}.get(switch):
                yield Command("paup", name, members, command.line)
        elif word[0] not in "+-()=!":
            raise command.error(f"{shown(word)} is not a code or a character's number")


def _from_taxcode(command: Command, rows: dict[str, int], height: int) -> Iterator[Command]:
    name = "restore"
    for word in re.findall(r"[+-]|\S++", command.body):
        if word in "+-":
            name = "delete" if word == "-" else "restore"
        elif word in rows or re.fullmatch(_RANGE, word):
            members = _as_nexus(command, str(rows.get(word, word)), height)
            yield Command("paup", name, members, command.line)
        elif word != "=":
            raise command.error(f"{shown(word)} is not a taxon")
