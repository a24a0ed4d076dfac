"""TNT's ``xread``, with the commands that name, weigh and switch off its characters and taxa."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Grid, made_unique
from msadh.readers.nexus.alphabet import Alphabet
from msadh.readers.nexus.assumptions import left_out_note
from msadh.readers.nexus.matrix import MatrixReader
from msadh.readers.nexus.syntax import Command, full_name
from msadh.text.display import list_some
from msadh.text.limits import check_size
from msadh.text.wording import shown

_XREAD = re.compile(
    r"\bxr(?:e|ea|ead)?\s*+(?:'[^']*+'\s*+)?(?P<width>[0-9]{1,18})\s++(?P<height>[0-9]{1,18})\b(?P<body>[^;]*+)",
    re.IGNORECASE,
)
_BLOCK = re.compile(r"(?<!\S)&[ \t]*+\[([^\]\n]*+)\]|(?<!\S)&(?!\S)")
# A name comes first on its line, and may hold brackets.
_STATE_SET = re.compile(r"^[ \t]*+[^\s\d?\[-]\S*+|\[([^\[\]\n]*+)\]", re.MULTILINE)
_COMMANDS = (
    "ccode",
    "cnames",
    "taxcode",
    "xinact",
    "costs",
    "smatrix",
    "ancstates",
    "piwe",
    "xread",
)
_UNSUPPORTED = {
    "costs": "a step matrix",
    "smatrix": "a step matrix",
    "ancstates": "ancestral states",
    "piwe": "implied weights",
}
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
        raise matrix.error(
            f"the data is of type {shown(other[0])}, and only numbered states can be read"
        )
    settings = {"interleave": "yes" if _BLOCK.search(matrix.body) else "no", "symbols": "0~V"}
    body = _STATE_SET.sub(
        lambda m: m[0] if m[1] is None else f"{{{m[1]}}}", _BLOCK.sub("", matrix.body)
    )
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
    commands = [*_commands(text[: match.start()], 0), *_commands(text, match.end())]
    unused = []
    for command in commands:
        name, body = command.name, command.body.strip()
        if name == "ccode" or (name == "xinact" and body):
            grid = _with_codes(grid, command._replace(body="]" * (name == "xinact") + body))
        elif name == "xinact":
            notes.append("uninformative characters were kept: they favour no tree")
        elif name == "xread":
            raise command.error("this changes the matrix: save it from TNT afterwards")
        elif name in _UNSUPPORTED and body[:1] not in ("", "-") and not choices.states:
            raise command.error(
                f"msadh cannot model {_UNSUPPORTED[name]}: delete this command, or give --states "
                "to solve all characters as irreversible from 0 instead"
            )
        elif name not in ("taxcode", "cnames"):
            unused.append(name)
    if unused:
        notes.append(f"not used: {list_some(list(dict.fromkeys(unused)), 30)}")
    if grid.weights is not None:
        notes.append("weights come from ccode")
    if grid.excluded:
        notes.append(left_out_note(sorted(grid.excluded), "character"))
    return _active_taxa(grid, [each for each in commands if each.name == "taxcode"], notes)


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


def _members(command: Command, word: str, count: int) -> range:
    """TNT counts from 0, and ``2.5`` is a range."""
    first, dot, last = word.partition(".")
    low = int(first or 0)
    high = int(last or count - 1) if dot else low
    if not low <= high < count:
        raise command.error(f"{word} is not within 0.{count - 1}")
    return range(low, high + 1)


def _with_codes(grid: Grid, command: Command) -> Grid:
    """``]`` switches off, ``[`` on, and ``/2`` weighs, for all that follow until a ``*``."""
    excluded, weights = set(grid.excluded), list(grid.weights or [1] * grid.sites.size)
    switch, weight = "", None
    for word in re.findall(rf"[/=]\s*+[0-9]{{1,6}}|{_RANGE}|\S", command.body):
        if word in "[]*":
            switch, weight = word, None if word == "*" else weight
        elif word[0] == "/" and len(word) > 1:
            weight = int(word[1:])
        elif re.fullmatch(_RANGE, word):
            for column in _members(command, word, grid.sites.size):
                weights[column] = weights[column] if weight is None else weight
                if switch in ("[", "]"):
                    (excluded.add if switch == "]" else excluded.discard)(grid.site_name(column))
        elif word[0] not in "+-()=!":
            raise command.error(f"{shown(word)} is not a code or a character's number")
    is_weighted = any(each != 1 for each in weights)
    return replace(grid, excluded=frozenset(excluded), weights=weights if is_weighted else None)


def _active_taxa(grid: Grid, commands: list[Command], notes: list[str]) -> Grid:
    names = list(grid.taxa.names or ())
    rows, inactive = {name: row for row, name in enumerate(names)}, set[int]()
    for command in commands:
        change: Callable[[Iterable[int]], None] = inactive.difference_update
        for word in re.findall(r"[+-]|\S++", command.body):
            if word in "+-":
                change = inactive.update if word == "-" else inactive.difference_update
            elif word in rows:
                change([rows[word]])
            elif re.fullmatch(_RANGE, word):
                change(_members(command, word, len(names)))
            elif word != "=":
                raise command.error(f"{shown(word)} is not a taxon")
    if not inactive:
        return grid
    notes.append(left_out_note([names[row] for row in sorted(inactive)], "taxon", "taxa"))
    return grid.part([row for row in range(len(names)) if row not in inactive])
