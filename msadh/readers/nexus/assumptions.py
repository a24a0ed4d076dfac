"""The commands that leave characters and taxa out, and give characters a type and an ancestor."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from msadh.model.instance import MAX_WEIGHT
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid
from msadh.readers.nexus.lists import Definition, Lists
from msadh.readers.nexus.syntax import COMMANDS, ORDERS, SEARCHES, Command
from msadh.text.display import list_some
from msadh.text.values import to_number
from msadh.text.wording import counted, shown

_SETS = ("exset", "typeset", "ancstates")
# Other programs' blocks have commands of their own, under the same names.
_BLOCKS = ("paup", "mrbayes", "data", "characters", "assumptions", "sets")
_IRREVERSIBLE = ("irrev", "irrev.up", "irrev.down", "irrev.dn", "irreversible")


def with_assumptions(
    grid: Grid, commands: Sequence[Command], choices: Choices, notes: list[str]
) -> Grid:
    assumptions = _Assumptions(grid, commands, notes)
    has_searched = False
    skipped, unused = [], []
    for command in commands:
        name, is_ours = command.name, command.block in _BLOCKS
        is_order = is_ours and name in (*ORDERS, "reweight", "execute")
        has_searched = has_searched or (is_ours and name in SEARCHES)
        if is_order and has_searched:
            skipped.append(name.upper())
        elif command.block == "tnt":
            unused.append(name)
        elif is_order or name in (*_SETS, "eliminate", "options", "pset"):
            assumptions.apply(command)
        elif (
            is_ours
            and name not in COMMANDS
            and (meant := [c for c in COMMANDS if c.startswith(name)])
        ):
            raise command.error(f"this may stand for {' or '.join(meant).upper()}: write it out")
        elif command.block not in ("taxa", "trees") and (name not in COMMANDS or name in ORDERS):
            unused.append(name.upper() if is_ours else f"the {command.block.upper()} block")
    if skipped:
        notes.append(f"not applied, as they follow the first search: {', '.join(skipped[:8])}")
    if unused := [name for name in dict.fromkeys(unused) if name not in ("TITLE", "LINK")]:
        notes.append(f"not used: {list_some(unused, 30)}")
    return assumptions.on_grid(choices)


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
    return _to_weights(chosen.command, lists.values(chosen, "weight"))


def _to_weights(command: Command, words: Mapping[int, str]) -> dict[int, float]:
    numbers = {}
    for word in dict.fromkeys(words.values()):
        number = to_number(word)
        if number is None or not 0 <= number <= MAX_WEIGHT:
            raise command.error(f"{shown(word)} is not a weight from 0 to {MAX_WEIGHT:,}")
        numbers[word] = number
    return {column: numbers[word] for column, word in words.items()}


def _left_out_note(names: Sequence[str], one: str, many: str | None = None) -> str:
    return f"left out as the file says, {counted(len(names), one, many)}: {list_some(names)}"


class _Assumptions:
    """The state that the commands have reached. Characters and taxa go by index."""

    def __init__(self, grid: Grid, commands: Sequence[Command], notes: list[str]) -> None:
        self._grid, self._commands, self._notes = grid, commands, notes
        self._columns = grid.columns() if any(c.name in ORDERS for c in commands) else []
        predefined = {
            "constant": [j for j, c in enumerate(self._columns) if len(set(c) - {"?"}) < 2],
            "missambig": [j for j, c in enumerate(self._columns) if not c.isalnum()],
        }
        self._characters = Lists(commands, grid.sites.names or (), predefined=predefined)
        self._eliminated: set[int] = set()
        self._excluded: set[int] = set()
        self._deleted: set[int] = set()
        self._default_type: tuple[str, Command] | None = None
        self._types: dict[int, tuple[str, Command]] = {}
        self._ancestors: dict[int, str] = {}
        self._weights = read_weights(commands, self._characters, notes)
        self._idle: list[Definition] = []

    @cached_property
    def _taxa(self) -> Lists:
        names = list(map(self._grid.taxon_name, range(self._grid.taxa.size)))
        return Lists(self._commands, names, of_taxa=True)

    def apply(self, command: Command) -> None:
        name = command.name
        if name in _SETS:
            if (definition := Definition.of(command)).is_starred:
                self._assume(definition)
            else:
                self._idle.append(definition)
        elif name in ("options", "pset"):
            settings = command.settings(("deftype", "gapmode"))
            if "deftype" in settings:
                self._default_type = settings["deftype"].rstrip(",").lower(), command
            if settings.get("gapmode", "").lower().startswith("n"):
                raise command.error("GAPMODE makes a gap a state: give it a symbol, or delete that")
        elif name == "reweight":
            raise command.error("weights that depend on a tree cannot be used: delete this command")
        elif name == "execute":
            self._notes.append(f"warning: the file that line {command.line} executes was not read")
        elif name == "assume":
            for kind, wanted in command.settings((*_SETS, "wtset")).items():
                self._assume_named(command, kind, wanted)
        elif name == "ctype":
            types = self._characters.groups(command, command.body, "type")
            self._types |= {j: (word.lower(), command) for j, word in types.items()}
        elif name in ("weights", "wts"):
            words = self._characters.groups(command, command.body, "weight")
            self._weights |= _to_weights(command, words)
            self._notes.append(f"weights come from line {command.line}")
        elif name == "eliminate":
            self._eliminated.update(self._characters.members(command, command.body))
        else:
            self._select(command)

    def _assume_named(self, command: Command, kind: str, wanted: str) -> None:
        if kind not in (*_SETS, "wtset") or (kind, wanted.lower()) == ("ancstates", "standard"):
            return
        sets = (Definition.of(each) for each in self._commands if each.name == kind)
        found = [each for each in sets if each.name.casefold() == wanted.casefold()]
        if not found:
            raise command.error(f"there is no {kind.upper()} {shown(wanted)}")
        self._idle = [each for each in self._idle if each != found[-1]]
        self._assume(found[-1])

    def _assume(self, definition: Definition) -> None:
        command, lists = definition.command, self._characters
        if command.name == "exset":
            self._excluded = set(lists.of_set(definition))
        elif command.name == "typeset":
            types = lists.values(definition, "type")
            self._types = {j: (word.lower(), command) for j, word in types.items()}
        elif command.name == "wtset":
            self._weights = _to_weights(command, lists.values(definition, "weight"))
            self._notes.append(f"ASSUME takes the weights from WTSET {shown(definition.name)}")
        else:
            states = self._grid.alphabet or "0123456789"
            spelled = {state.swapcase(): state for state in states} | {s: s for s in states + "?"}
            words = lists.values(definition, "state")
            if strange := set(words.values()) - spelled.keys():
                raise command.error(f"{shown(min(strange))} is not one of the SYMBOLS")
            self._ancestors = {j: spelled[word] for j, word in words.items()}

    def _select(self, command: Command) -> None:
        """EXCLUDE and DELETE, and the commands that undo them."""
        listed, _, options = command.body.partition("/")
        of_taxa = command.name in ("delete", "undelete", "restore")
        lists = self._taxa if of_taxa else self._characters
        listed, count = re.subn(r"(?i)\buninf\w*", "", listed)
        if count and not of_taxa:
            self._notes.append("uninformative characters were kept: they favour no tree")
        members = set(lists.members(command, listed))
        gone = self._deleted if of_taxa else self._excluded
        is_removal = command.name in ("exclude", "delete")
        if "only" in options.lower().split():
            gone.clear()
            gone.update(() if is_removal else range(lists.width))
        (gone.update if is_removal else gone.difference_update)(members)

    def on_grid(self, choices: Choices) -> Grid:
        grid, notes = self._grid, self._notes
        if self._deleted:
            names = [grid.taxon_name(row) for row in sorted(self._deleted)]
            if len(names) == grid.taxa.size:
                raise self._commands[0].error("DELETE leaves no taxon")
            notes.append(_left_out_note(names, "taxon", "taxa"))
            grid = grid.part([row for row in range(grid.taxa.size) if row not in self._deleted])
        excluded = self._excluded | self._eliminated
        names = [grid.site_name(j) for j in sorted(excluded)]
        if names:
            notes.append(_left_out_note(names, "character"))
        if self._idle:
            idle = [f"{each.command.name.upper()} {shown(each.name)}" for each in self._idle[:8]]
            notes.append(f"not applied, as they are not marked with *: {', '.join(idle)}")
        kept = [j for j in range(grid.sites.size) if j not in excluded]
        kept = [j for j in kept if grid.site_name(j) not in choices.ignore_columns]
        types = self._checked_types(kept, choices)
        return replace(
            grid,
            excluded=frozenset(names),
            ordered=frozenset(map(grid.site_name, types)),
            ancestors={} if choices.unedited else self._root(grid, kept, types),
            weights=[self._weights.get(j, 1) for j in range(grid.sites.size)]
            if self._weights
            else None,
        )

    def _checked_types(self, kept: Sequence[int], choices: Choices) -> dict[int, str]:
        """The irreversible characters. Another type is refused, unless --states overrides it."""
        types = {j: found for j in kept if (found := self._types.get(j, self._default_type))}
        others = [j for j, (name, _) in types.items() if name not in _IRREVERSIBLE]
        if others and choices.states is None:
            name, command = types[others[0]]
            states = "ordered" if name in ("ord", "ordered", "dollo", "dollo.up") else "lineage"
            raise command.error(
                f"character {shown(self._grid.site_name(others[0]))} is of type {shown(name)}, "
                f"which msadh cannot model: --states {states} solves all as irreversible instead"
            )
        if types and choices.states:
            self._notes.append(f"--states {choices.states} overrides the types that the file gives")
        elif types:
            self._notes.append(
                f"{counted(len(types), 'character')} of type IRREV: states are ordered"
            )
        return {j: name for j, (name, _) in types.items() if j not in others}

    def _root(self, grid: Grid, kept: Sequence[int], types: dict[int, str]) -> dict[str, str]:
        """The ancestral state of each character, where it is not 0."""
        root = {j: grid.ancestors.get(grid.site_name(j), "0") for j in kept}
        if downward := [j for j, name in types.items() if name in ("irrev.down", "irrev.dn")]:
            columns, states = grid.columns(), grid.alphabet or "0123456789"
            root |= {
                j: max(filter(columns[j].__contains__, states), key=states.index, default="0")
                for j in downward
            }
        given = {j: state for j, state in self._ancestors.items() if j in root}
        if count := sum(state == "?" for state in given.values()):
            self._notes.append(
                f"ANCSTATES leaves {counted(count, 'character')} open: the root is unedited"
            )
        if count := sum(state not in ("?", root[j]) for j, state in given.items()):
            self._notes.append(
                f"ANCSTATES gives the root another state in {counted(count, 'character')}"
            )
        root |= {j: state for j, state in given.items() if state != "?"}
        return {grid.site_name(j): state for j, state in root.items() if state != "0"}
