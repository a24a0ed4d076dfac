"""Lists of characters or taxa, such as ``1-3 7 10-.\\2``, and the named sets made of them."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from msadh.readers.nexus.syntax import QUOTED, Command, unquoted
from msadh.text.wording import shown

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


class Definition(NamedTuple):
    """A command like ``WTSET * name (options) = body``. The star puts it into effect."""

    command: Command
    name: str
    is_starred: bool
    options: str
    body: str

    @classmethod
    def of(cls, command: Command) -> "Definition":
        match = _DEFINITION.match(command.body)
        if match is None:
            raise command.error("expected a name, then =")
        options = re.sub(QUOTED, "", match["options"]).lower()
        return cls(
            command, unquoted(match["name"] or ""), bool(match["star"]), options, match["body"]
        )

    @property
    def is_vector(self) -> bool:
        return bool(re.search(r"\bvector\b", self.options))


class Lists:
    """Reads lists, which may name their members, and the sets that the `commands` define."""

    def __init__(
        self,
        commands: Sequence[Command],
        labels: Sequence[str],
        of_taxa: bool = False,
        predefined: Mapping[str, Sequence[int]] | None = None,
    ) -> None:
        self.width = len(labels)
        self._what = (
            ("taxon", "taxa", "TAXSET") if of_taxa else ("character", "characters", "CHARSET")
        )
        self._mentions = 0
        self._named: dict[str, Sequence[int]] = {"all": range(self.width), **(predefined or {})}
        self._named |= {_key(label): [j] for j, label in enumerate(labels)}
        kinds = ("taxset",) if of_taxa else ("exset", "charset")
        self._sets = [c for kind in kinds for c in reversed(commands) if c.name == kind]
        self._is_defining = False

    def members(self, command: Command, text: str, taken: Collection[int] = ()) -> list[int]:
        """REMAINDER is all but `taken`."""
        members: list[int] = []
        for first, last, step, word in _ITEM.findall(text):
            if word.lower() == "remainder" and "remainder" not in self._named:
                found: Sequence[int] = [j for j in range(self.width) if j not in taken]
                self._mentions += len(taken)
            else:
                found = (
                    self._find(command, word) if word else self._range(command, first, last, step)
                )
            self._mentions += len(found)
            if self._mentions > _MOST_MENTIONS:
                raise command.error(f"over the limit of {_MOST_MENTIONS:,} {self._what[1]} listed")
            members += found
        return members

    def of_set(self, definition: Definition) -> list[int]:
        if not definition.is_vector:
            return self.members(definition.command, definition.body)
        flags = "".join(definition.body.split())[: self.width]
        return [j for j, flag in enumerate(flags) if flag == "1"]

    def values(self, definition: Definition, what: str) -> dict[int, str]:
        """The word that each character gets, from groups like ``2: 1-3, 5: 4`` or from a vector."""
        command = definition.command
        if not definition.is_vector:
            return self.groups(command, definition.body, what)
        words = [word.rstrip(",") for word in definition.body.split()]
        is_run = "notokens" in definition.options or len(words) == 1 < self.width
        if is_run or (what == "state" and len(words) < self.width):
            words = list("".join(words))
        if len(words) != self.width:
            raise command.error(f"{len(words)} {what}s for {self.width} characters")
        return dict(enumerate(words))

    def groups(self, command: Command, body: str, what: str) -> dict[int, str]:
        found: dict[int, str] = {}
        before, *groups = re.split(rf"(?<![^\s,])([^\s,:']++|{QUOTED})\s*+:", body)
        if before.strip() or (not groups and what == "weight"):
            raise command.error(f"expected {what}s, each with a colon and its characters")
        for word, listed in zip(groups[::2], groups[1::2], strict=True):
            if re.search(r",\s*+\S", listed):
                raise command.error(f"a {what} is lacking in {shown(listed.strip())}")
            if not listed.strip(", \t\n"):
                raise command.error(f"the {what} {shown(word)} has no characters")
            found.update(dict.fromkeys(self.members(command, listed, found), unquoted(word)))
        return found

    def _range(self, command: Command, first: str, last: str, step: str) -> range:
        low, high = (self.width if end == "." else int(end) for end in (first, last or first))
        if not 1 <= low <= high <= self.width or not int(step or 1):
            span = f"{first}-{last}" if last else first
            raise command.error(f"{span} is not among the {self._what[1]} 1-{self.width}")
        return range(low - 1, high, int(step or 1))

    def _find(self, command: Command, word: str) -> Sequence[int]:
        name = _key(unquoted(word))
        # A set uses only those before it, so they are read in order, as far as needed.
        while name not in self._named and self._sets and not self._is_defining:
            definition = Definition.of(self._sets.pop())
            self._is_defining = True
            self._named[_key(definition.name)] = self.of_set(definition)
            self._is_defining = False
        if name not in self._named:
            raise command.error(f"{shown(word)} is not a {self._what[0]} or a {self._what[2]}")
        return self._named[name]


def _key(name: str) -> str:
    return name.casefold().replace(" ", "_")
