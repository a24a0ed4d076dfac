"""NEXUS files: one DATA or CHARACTERS block, with its TAXA block and its assumptions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from msadh.errors import InputError
from msadh.model.instance import Character
from msadh.readers.choices import Choices
from msadh.readers.costs.site_keys import name_finder
from msadh.readers.grid import SYMBOLS, Axis, Grid, made_unique
from msadh.readers.nexus.alphabet import Alphabet
from msadh.readers.nexus.assumptions import with_assumptions
from msadh.readers.nexus.matrix import MatrixReader
from msadh.readers.nexus.syntax import QUOTED, Command, to_commands, unquoted, with_full_names
from msadh.text.display import list_some
from msadh.text.limits import check_size
from msadh.text.values import UNEDITED, to_count
from msadh.text.wording import shown

_DATA_TYPES = ("standard", "binary", "restriction")
_FORMAT_KEYS = (
    *("datatype", "symbols", "equate", "respectcase", "missing", "gap", "matchchar", "interleave"),
    *("transpose", "labels", "nolabels", "tokens", "notokens", "items", "statesformat"),
)


def read_nexus(text: str, choices: Choices, notes: list[str]) -> Grid:
    commands = list(to_commands(text, joins_words=True))
    try:
        grid = parse_matrix(commands, choices)
    except InputError as error:
        # Some files have nothing but a comment between two words.
        apart = list(to_commands(text, joins_words=False))
        if apart == commands:
            raise
        try:
            grid, commands = parse_matrix(apart, choices), apart
        except InputError:
            raise error from None
    if grid.ancestors and not choices.unedited:
        first = shown(grid.ancestors[grid.site_name(0)])
        notes.append(f"there is no symbol 0, so the first, {first}, was read as unedited")
    labels = made_unique(grid.sites.names or ())
    pairs = zip(grid.characters or (), labels, strict=True)
    characters = [c if c.name == label else Character(label) for c, label in pairs]
    ancestors = dict.fromkeys(labels, min(grid.ancestors.values())) if grid.ancestors else {}
    sites = replace(grid.sites, names=labels)
    grid = replace(grid, sites=sites, characters=characters, ancestors=ancestors)
    return with_assumptions(grid, with_full_names(commands), choices, notes)


def read_taxa(text: str) -> Sequence[str]:
    """The names of a file's matrix in their order, to which its trees may refer by number."""
    return parse_matrix(list(to_commands(text, joins_words=True)), Choices()).taxa.names or ()


def parse_matrix(
    commands: Sequence[Command], choices: Choices, overrides: Mapping[str, str] | None = None
) -> Grid:
    """`overrides` replace settings of the FORMAT command."""
    commands = with_full_names(commands)
    data = [command for command in commands if command.block in ("data", "characters")]
    matrices = [command for command in data if command.name == "matrix"]
    if not matrices:
        raise InputError("there is no MATRIX in a DATA or CHARACTERS block")
    if len(matrices) > 1:
        raise matrices[1].error("a second matrix: keep one in each file")
    own = {command.name: command for command in data}
    taxa = {command.name: command for command in commands if command.block == "taxa"} | own
    settings = _read_format(own.get("format"))
    width = _dimension(data, "nchar")
    if width is None:
        raise matrices[0].error("no DIMENSIONS command gives NCHAR")
    height = _dimension(data, "ntax")
    if height is None:
        height = _dimension([command for command in commands if command.block == "taxa"], "ntax")
    check_size(height or 0, width)
    try:
        named = (*choices.unedited, *choices.unknown)
        alphabet = Alphabet({**settings, **(overrides or {})}, named)
    except InputError as error:
        raise own["format"].error(error.cause) from None
    grid = _read_grid(matrices[0], settings, alphabet, height, width)
    if "taxlabels" in taxa:
        grid = replace(grid, taxa=_labelled(grid.taxa, taxa["taxlabels"]))
    characters = _read_characters(own, grid)
    labels = [character.name for character in characters]
    grid = replace(grid, sites=replace(grid.sites, names=labels), characters=characters)
    if grid.cells is not SYMBOLS:
        return grid
    states = alphabet.order(set().union(*grid.rows))
    has_zero = "0" in states or len(states) < 2
    return replace(
        grid,
        cells=alphabet.cells,
        values=alphabet.values,
        alphabet="" if states.isdigit() else states,
        ancestors={} if has_zero else dict.fromkeys(labels, states[0]),
    )


def _read_format(command: Command | None) -> dict[str, str]:
    if command is None:
        return {}
    settings = command.settings(_FORMAT_KEYS)
    datatype = settings.get("datatype", "standard").lower()
    if datatype.startswith("integer"):
        settings["tokens"] = ""
    elif not any(known.startswith(datatype) for known in _DATA_TYPES):
        raise command.error(f"DATATYPE is {shown(datatype)}, and only numbered states can be read")
    if "items" in settings or settings.get("statesformat", "s").lower()[:1] != "s":
        raise command.error("ITEMS, and counts or frequencies of states, are not supported")
    if "tokens" in settings and settings.keys() & {"equate", "matchchar"}:
        raise command.error("TOKENS are not supported with EQUATE or MATCHCHAR")
    return settings


def _dimension(commands: Sequence[Command], key: str) -> int | None:
    for command in commands:
        settings = command.settings(("ntax", "nchar")) if command.name == "dimensions" else {}
        if key in settings:
            count = to_count(settings[key].rstrip(",").lstrip("0") or settings[key][:1])
            if count is None:
                raise command.error(f"{key.upper()} is {shown(settings[key])}, not a count")
            return count
    return None


def _read_grid(
    matrix: Command, settings: Mapping[str, str], alphabet: Alphabet, height: int | None, width: int
) -> Grid:
    is_turned = settings.get("transpose", "no").lower() != "no"
    if is_turned and height is None:
        raise matrix.error("no DIMENSIONS command gives NTAX")
    height, width = (width, height or 0) if is_turned else (height, width)
    reader = MatrixReader(matrix, settings, alphabet, height, width)
    is_listed = "tokens" in settings or re.match(r"\s*+\S++\s++[-\d?]++,[-\d?]", matrix.body)
    grid = reader.read_tokens(settings) if is_listed else reader.read()
    return grid.transposed() if is_turned else grid


def _labels(command: Command) -> list[str]:
    return [unquoted(word) for word in re.findall(rf"{QUOTED}|\S++", command.body)]


def _labelled(taxa: Axis, command: Command) -> Axis:
    """The rows under the names of TAXLABELS, to which they may refer by number."""
    labels = _labels(command)
    if taxa.names is None:
        if len(labels) != taxa.size:
            raise command.error(f"{len(labels)} names for {taxa.size} rows")
        return replace(taxa, names=labels)
    find = name_finder(labels)
    names = []
    for row, name in enumerate(taxa.names):
        found = find(name) or find(name.replace("_", " ")) or find(name.replace(" ", "_"))
        if found is None and 1 <= (number := to_count(name) or 0) <= len(labels):
            found = labels[number - 1]
        if found is None:
            cause = f"{shown(name)} is not in TAXLABELS, which has {list_some(labels)}"
            raise InputError(cause, place=taxa.place(row))
        names.append(found)
    return replace(taxa, names=names)


def _read_characters(own: Mapping[str, Command], grid: Grid) -> list[Character]:
    width = grid.sites.size
    characters = [Character(grid.site_name(column)) for column in range(width)]
    if command := own.get("charlabels"):
        labels = _labels(command)
        if len(labels) > width:
            raise command.error(f"{len(labels)} names for {width} characters")
        for column, label in enumerate(labels):
            if label != "_":
                characters[column] = Character(label)
    if command := own.get("charstatelabels"):
        for words in _entries(command):
            number = to_count(words[0]) or 0
            if not 1 <= number <= width:
                raise command.error(f"{shown(words[0])} is not among the characters 1-{width}")
            slash = words.index("/") if "/" in words else len(words)
            if words[1:slash] not in ([], ["_"]):
                name = " ".join(map(unquoted, words[1:slash]))
                characters[number - 1] = _character(name, list(map(unquoted, words[slash + 1 :])))
    return characters


def _entries(command: Command) -> list[list[str]]:
    entries: list[list[str]] = [[]]
    for word in re.findall(rf"{QUOTED}|[,/]|[^\s,/]++", command.body):
        if word == ",":
            entries.append([])
        else:
            entries[-1].append(word)
    return [words for words in entries if words]


def _character(name: str, states: Sequence[str]) -> Character:
    """``site:state / unedited state`` marks one edit of a site that has several."""
    if len(states) == 2 and states[0] == UNEDITED and name.endswith(f":{states[1]}"):
        return Character(name.removesuffix(f":{states[1]}"), states[1])
    return Character(name)
