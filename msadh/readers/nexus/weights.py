"""NEXUS WTSET commands."""

from collections.abc import Mapping, Sequence

from msadh.model.instance import MAX_WEIGHT
from msadh.readers.nexus.lists import Definition, Lists
from msadh.readers.nexus.syntax import Command
from msadh.text.display import list_some
from msadh.text.values import to_number
from msadh.text.wording import shown


def read_weights(commands: Sequence[Command], lists: Lists, notes: list[str]) -> dict[int, float]:
    """The weights of the WTSET marked with a star, or of the only one."""
    sets = [Definition.of(command) for command in commands if command.name == "wtset"]
    starred = [definition for definition in sets if definition.is_starred]
    if not starred and len(sets) != 1:
        if sets:
            names = list_some([definition.name for definition in sets])
            notes.append(f"no weights were used: none of the WTSETs {names} is marked with *")
        return {}
    chosen = (starred or sets)[-1]
    notes.append(f"weights come from WTSET {shown(chosen.name)}")
    return to_weights(chosen.command, lists.values(chosen, "weight"))


def to_weights(command: Command, words: Mapping[int, str]) -> dict[int, float]:
    numbers = {}
    for word in dict.fromkeys(words.values()):
        number = to_number(word)
        if number is None or not 0 <= number <= MAX_WEIGHT:
            raise command.error(f"{shown(word)} is not a weight from 0 to {MAX_WEIGHT:,}")
        numbers[word] = number
    return {column: numbers[word] for column, word in words.items()}
