"""NEXUS WTSET commands, and the lists of characters that they use."""

import re
from collections.abc import Sequence

from msadh.model.instance import MAX_WEIGHT
from msadh.readers.nexus_syntax import QUOTED, Command, unquoted
from msadh.writers.display import list_some
from msadh.writers.values import to_number
from msadh.writers.wording import shown

_DEFINITION = re.compile(
    rf"\s*+(?P<star>\*)?\s*+(?P<name>{QUOTED}|[^\s=(]++)?\s*+"
    rf"(?P<options>\((?:{QUOTED}|[^)])*+\)|[\w\s]*+)\s*+=(?P<body>.*)",
    re.DOTALL,
)
_ITEM = re.compile(
    r"(?:(\d{1,18}+|\.)(?![^\s,\\-])(?:\s*+-\s*+(\d{1,18}|\.)(?:\s*+\\\s*+(\d{1,18}))?)?"
    rf"|({QUOTED}|[^\s,]++))"
)
# Bounds the work that a short file of ranges can ask for.
_MOST_MENTIONS = 20_000_000


def read_weights(
    commands: Sequence[Command], labels: Sequence[str], notes: list[str]
) -> list[float] | None:
    """The weights of the WTSET marked with a star, or of the only one."""
    sets = [(command, _definition(command)) for command in commands if command.name == "wtset"]
    starred = [pair for pair in sets if pair[1]["star"]]
    if not starred and len(sets) != 1:
        if sets:
            names = list_some([_name(definition) for _, definition in sets])
            notes.append(f"no weights were used: none of the WTSETs {names} is marked with *")
        return None
    command, definition = (starred or sets)[-1]
    notes.append(f"weights come from WTSET {shown(_name(definition))}")
    if _is_vector(definition):
        words = definition["body"].split()
        if "notokens" in definition["options"].lower() or len(words) == 1 < len(labels):
            words = list("".join(words))
        if len(words) != len(labels):
            raise command.error(f"{len(words)} weights for {len(labels)} characters")
        return [_weight(command, word) for word in words]
    return _grouped_weights(command, definition["body"], _Lists(commands, labels))


class _Lists:
    """Reads lists like ``1-3 7 10-.\\2``, which may name characters and CHARSETs."""

    def __init__(self, commands: Sequence[Command], labels: Sequence[str]) -> None:
        self.width = len(labels)
        self._mentions = 0
        self._named: dict[str, Sequence[int]] = {"all": range(self.width)}
        self._named |= {label.casefold(): [j] for j, label in enumerate(labels)}
        self._charsets = [command for command in reversed(commands) if command.name == "charset"]

    def columns(self, command: Command, text: str) -> list[int]:
        columns: list[int] = []
        for first, last, step, word in _ITEM.findall(text):
            found = self._find(command, word) if word else self._range(command, first, last, step)
            self._mentions += len(found)
            if self._mentions > _MOST_MENTIONS:
                raise command.error(f"over the limit of {_MOST_MENTIONS:,} characters listed")
            columns += found
        return columns

    def _range(self, command: Command, first: str, last: str, step: str) -> range:
        low, high = (self.width if end == "." else int(end) for end in (first, last or first))
        if not 1 <= low <= high <= self.width or not int(step or 1):
            span = f"{first}-{last}" if last else first
            raise command.error(f"{span} is not among the characters 1-{self.width}")
        return range(low - 1, high, int(step or 1))

    def _find(self, command: Command, word: str) -> Sequence[int]:
        name = unquoted(word).casefold()
        # A CHARSET uses only those before it, so they are read in order, as far as needed.
        while name not in self._named and self._charsets and command.name != "charset":
            charset = self._charsets.pop()
            definition = _definition(charset)
            if _is_vector(definition):
                flags = "".join(definition["body"].split())[: self.width]
                columns = [j for j, flag in enumerate(flags) if flag == "1"]
            else:
                columns = self.columns(charset, definition["body"])
            self._named[_name(definition).casefold()] = columns
        if name not in self._named:
            raise command.error(f"{shown(word)} is not a character or a CHARSET")
        return self._named[name]


def _grouped_weights(command: Command, body: str, lists: _Lists) -> list[float]:
    weights: dict[int, float] = {}
    before, *groups = re.split(r"(?<![^\s,])([^\s,:']++)\s*+:", body)
    if before.strip() or not groups:
        raise command.error("expected weights and their characters, like 2: 1-3, 5: 4")
    for word, members in zip(groups[::2], groups[1::2], strict=True):
        weight = _weight(command, word)
        if re.search(r",\s*+\S", members):
            raise command.error(f"a weight is lacking in {shown(members.strip())}")
        columns = lists.columns(command, members)
        if not columns:
            raise command.error(f"the weight {shown(word)} has no characters")
        weights.update(dict.fromkeys(columns, weight))
    return [weights.get(column, 1) for column in range(lists.width)]


def _definition(command: Command) -> re.Match[str]:
    match = _DEFINITION.match(command.body)
    if match is None:
        raise command.error("expected a name, then =")
    return match


def _name(definition: re.Match[str]) -> str:
    return unquoted(definition["name"] or "")


def _is_vector(definition: re.Match[str]) -> bool:
    return bool(re.search(r"\bvector\b", re.sub(QUOTED, "", definition["options"]), re.IGNORECASE))


def _weight(command: Command, word: str) -> float:
    weight = to_number(word.rstrip(","))
    if weight is None or not 0 <= weight <= MAX_WEIGHT:
        raise command.error(f"{shown(word)} is not a weight from 0 to {MAX_WEIGHT:,}")
    return weight
