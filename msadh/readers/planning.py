"""Decide once, for the whole input, what each column and each symbol is.

A part, of `--split` or `--only`, is a choice of rows under that one plan, so that no value can mean
one thing in one clone and another in the next.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from msadh.errors import InputError
from msadh.model.legend import Container
from msadh.readers.choices import Choices
from msadh.readers.formats import TEXT_FORMATS, Format
from msadh.readers.grid import Grid
from msadh.readers.objects import read_frame
from msadh.readers.states.columns import Columns
from msadh.readers.states.meaning import plan_grid
from msadh.text.display import list_some
from msadh.text.values import Sense, to_value
from msadh.text.wording import counted, shown

if TYPE_CHECKING:
    from msadh.readers.long.rows import LongRows


class Rules(NamedTuple):
    """Every step that guesses. `legacy` has the other set."""

    formats: Mapping[str, Format] = TEXT_FORMATS
    read_frame: Callable[[Any, Choices, list[str]], "Grid | LongRows"] = read_frame
    plan_grid: Callable[[Grid, Choices, list[str]], Columns] = plan_grid
    heeds_anndata: bool = True


RULES = Rules()


class Parsed(NamedTuple):
    """`choices` are the user's, with what the input itself says where the user said nothing."""

    content: "Grid | LongRows"
    title: str
    choices: Choices
    notes: list[str]
    container: Container | None = None


@dataclass(frozen=True)
class Planned:
    """An input of which nothing is left to guess.

    Attributes
    ----------
    given
        The options that the user gave, and for a part those that select it.
    labels
        The columns that select rows.
    rows
        Those of the file that are wanted, or None for all.
    """

    content: "Columns | LongRows"
    title: str
    choices: Choices
    notes: Sequence[str]
    container: Container | None
    given: Mapping[str, Any]
    labels: Mapping[str, Sequence[str]]
    rows: Sequence[int] | None = None

    @classmethod
    def of(
        cls, parsed: Parsed, selecting: Sequence[str], rules: Rules, given: Mapping[str, Any]
    ) -> "Planned":
        content, title, choices, notes, container = parsed
        labels = {}
        for heading in selecting:
            if (found := content.labels(heading)) is None:
                known = list_some(content.headings) or "none"
                raise InputError(f"there is no column {shown(heading)} to split by, only {known}")
            labels[heading] = found
        rows = None
        for heading, value in (choices.only or {}).items():
            if (rows := (groups := _groups(labels[heading], rows)).get(value)) is None:
                have = list_some(sorted(groups))
                raise InputError(f"no row has {shown(value)} in {shown(heading)}, only {have}")
            count = counted(len(rows), "row")
            notes.append(f"only the {count} with {shown(value)} in {shown(heading)}")

        def plan(content: "Grid | LongRows", rows: Sequence[int] | None) -> "Planned":
            own = list(notes)
            if isinstance(content, Grid):
                grid = content.without_labels(selecting)
                settled: Columns | LongRows = rules.plan_grid(grid, choices, own)
            else:
                from msadh.readers.long.pivoting import plan_rows

                settled = plan_rows(content, choices, selecting, own)
            found = {heading: content.labels(heading) or () for heading in selecting}
            return cls(settled, title, choices, own, container, given, found, rows)

        try:
            return plan(content, rows)
        except InputError as error:
            # A doubt about the whole has no row for its place, and holds for each part too.
            if rows is None or not (error.place or "").startswith(("line", "row", "taxon")):
                raise
            # The rows that were not asked for may be the very ones that cannot be read.
            return plan(content.part(rows), None)

    def split(self, heading: str) -> dict[str, "Planned"]:
        """A part for each value of the column. Rows that have none belong to no part."""
        groups, notes = _groups(self.labels[heading], self.rows), list(self.notes)
        if lacking := [label for label in groups if to_value(label).kind is Sense.MISSING]:
            rows = counted(sum(len(groups.pop(label)) for label in lacking), "row")
            notes.append(f"left out of every part: {rows} with no {shown(heading)}")
        if not groups:
            raise InputError(f"the column {shown(heading)} is empty")
        parts = {}
        for label in sorted(groups, key=lambda label: (label.isdigit() and len(label), label)):
            given = {**self.given, "only": {**(self.choices.only or {}), heading: label}}
            parts[label] = replace(self, notes=notes, given=given, rows=groups[label])
        return parts


def _groups(labels: Sequence[str], rows: Sequence[int] | None) -> dict[str, Sequence[int]]:
    groups: dict[str, array[int]] = defaultdict(lambda: array("i"))
    for row in range(len(labels)) if rows is None else rows:
        groups[labels[row]].append(row)
    return dict(groups)
