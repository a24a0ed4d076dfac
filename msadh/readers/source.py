"""A file or object that has been parsed. It can be read whole, or split by a column first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.legend import Container
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid
from msadh.text.display import list_some
from msadh.text.values import Kind, to_value
from msadh.text.wording import counted, shown

if TYPE_CHECKING:
    from msadh.readers.long.rows import LongRows


@dataclass(frozen=True)
class Source:
    """`choices` are the user's, with what the input itself says where the user said nothing."""

    content: "Grid | LongRows"
    title: str
    choices: Choices
    notes: Sequence[str] = ()
    container: Container | None = None

    def to_instance(self, **costs: Any) -> Instance:
        from msadh.readers.interpreting import interpret

        source = self._narrowed()
        notes, choices = list(source.notes), replace(source.choices, **costs)
        grid = source.content
        if not isinstance(grid, Grid):
            from msadh.readers.long.pivoting import pivot

            grid = pivot(grid, choices, notes)
        return interpret(grid, self.title, choices, notes, self.container)

    def split(self, column: str) -> dict[str, "Source"]:
        """A part for each value of the column. Rows that have none belong to no part."""
        source = self._narrowed()
        groups, notes = source._groups(column), list(source.notes)
        if lacking := [label for label in groups if to_value(label).kind is Kind.MISSING]:
            count = sum(len(groups.pop(label)) for label in lacking)
            notes.append(f"left out of every part: {counted(count, 'row')} with no {shown(column)}")
        if not groups:
            raise InputError(f"the column {shown(column)} is empty")
        return {
            label: replace(source, content=source.content.part(groups[label], column), notes=notes)
            for label in sorted(groups, key=lambda label: (label.isdigit() and len(label), label))
        }

    def _narrowed(self) -> "Source":
        """With just the rows that the option `only` asks for."""
        source = replace(self, choices=replace(self.choices, only=None))
        for column, value in (self.choices.only or {}).items():
            groups = source._groups(column)
            if value not in groups:
                have = list_some(sorted(groups))
                raise InputError(f"no row has {shown(value)} in {shown(column)}, only {have}")
            count = counted(len(groups[value]), "row")
            note = f"only the {count} with {shown(value)} in {shown(column)}"
            content = source.content.part(groups[value], column)
            source = replace(source, content=content, notes=[*source.notes, note])
        return source

    def _groups(self, column: str) -> dict[str, list[int]]:
        labels = self.content.labels(column)
        if labels is None:
            known = list_some(self.content.headings) or "none"
            raise InputError(f"there is no column {shown(column)} to split by, only {known}")
        groups: dict[str, list[int]] = {}
        for row, label in enumerate(labels):
            groups.setdefault(label, []).append(row)
        return groups
