"""The columns of a long table that matter, read whole."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.long.headings import heads_integrations, heads_tapes
from msadh.readers.long.roles import Roles, find_roles
from msadh.readers.long.table import Table
from msadh.readers.states.symbols import Declared, spelled_kind
from msadh.readers.tables.labels import heads_clones, stem
from msadh.readers.tables.records import check_no_totals, column_named
from msadh.text.display import list_some
from msadh.text.values import Kind, Value, to_value
from msadh.text.wording import counted, shown

_TITLES = {
    "alleles": "allele table",
    "tapes": "tapes",
    "pairs": "pairs of cell and mutation",
    "gestalt": "GESTALT strings",
}
_NOT_WRITTEN = ("", "na", "nan", "<na>", "n/a", "#n/a", "null")


@dataclass(frozen=True)
class LongRows:
    """Each list has an entry for each row.

    Attributes
    ----------
    sites, metadata
        Columns by their headings. `metadata` has those that were asked for, and those of clones.
    headings
        Of all the table's columns.
    """

    format: str
    cells: Sequence[str]
    barcodes: Sequence[str] | None
    sites: Mapping[str, Sequence[str]]
    metadata: Mapping[str, Sequence[str]]
    headings: Sequence[str]
    place: Callable[[int], str]

    @property
    def title(self) -> str:
        return _TITLES[self.format]

    def labels(self, heading: str) -> Sequence[str] | None:
        return self.metadata.get(heading)

    def part(self, rows: Sequence[int], heading: str | None = None) -> Self:
        def chosen(values: Sequence[str]) -> list[str]:
            return list(map(values.__getitem__, rows))

        return replace(
            self,
            cells=chosen(self.cells),
            barcodes=self.barcodes and chosen(self.barcodes),
            sites={name: chosen(values) for name, values in self.sites.items()},
            metadata={name: chosen(values) for name, values in self.metadata.items()},
            place=lambda row: self.place(rows[row]),
        )


def find_long_rows(
    table: Table | None, choices: Choices, wanted: Sequence[str], notes: list[str]
) -> LongRows | None:
    """None unless the table is a long one. `wanted` are headings to keep, if it has them."""
    if table is None or (roles := find_roles(table, choices)) is None:
        return None
    header = table.header
    for name in (*choices.ignore_columns, *choices.keep_columns):
        column_named(name, header)
    keys = [j for j in (roles.cell, roles.barcode) if j is not None]
    rest = [j for j in range(len(header)) if j not in keys and j not in roles.sites]
    extra = [j for j, h in enumerate(header) if h in wanted or (j in rest and heads_clones(h))]
    extra = [j for j in extra if header[j] in wanted or header[j] not in choices.ignore_columns]
    needed = sorted({*keys, *roles.sites, *extra})
    found = dict(zip(needed, table.fetch(needed), strict=True))
    if len({header[j] for j in roles.sites}) < len(roles.sites):
        raise InputError(f"duplicate name among the sites: {list_some(header)}")
    for column, what in ((roles.cell, "cell"), (roles.barcode, "barcode")):
        if column is not None and "" in found[column]:
            raise InputError(f"a row has no {what}", place=table.place(found[column].index("")))
    if roles.cell is not None and header[roles.cell] and header[roles.cell] in found[roles.cell]:
        place = table.place(found[roles.cell].index(header[roles.cell]))
        raise InputError("the header comes again: delete this row", place=place)
    if roles.cell is not None:
        check_no_totals(found[roles.cell], table.place)
    count = len(found[roles.sites[0]])
    sites = {header[j]: found[j] for j in roles.sites}
    notes += [*table.notes, _describe(table, roles, count, [header[j] for j in rest if header[j]])]
    barcode = "" if roles.barcode is None else header[roles.barcode]
    return LongRows(
        roles.format or _alleles_or_tapes(barcode, sites, choices, notes),
        [f"t{i + 1}" for i in range(count)] if roles.cell is None else found[roles.cell],
        None if roles.barcode is None else found[roles.barcode],
        sites,
        {header[j]: found[j] for j in extra},
        [heading for heading in header if heading],
        table.place,
    )


def _describe(table: Table, roles: Roles, count: int, unused: list[str]) -> str:
    def named(column: int) -> str:
        return shown(table.header[column]) if table.header[column] else f"column {column + 1}"

    what = "mutations" if roles.format == "pairs" else "sites"
    parts = [
        *([] if roles.cell is None else [f"cells in {named(roles.cell)}"]),
        *([] if roles.barcode is None else [f"barcodes in {named(roles.barcode)}"]),
        f"{what} in {', '.join(map(named, roles.sites))}",
    ]
    left_out = f"; not used: {list_some(unused)}" if unused else ""
    first = "" if table.has_header else "; the first row was read as data"
    return f"{counted(count, 'row')}, with {', '.join(parts)}{left_out}{first}"


def value_of(text: str, declared: Declared, is_tape: bool) -> Value:
    """What a value of a site's column means."""
    if (value := declared.value(text)) is not None:
        return value
    kind, state = to_value(text)
    if is_tape and text.lower() in _NOT_WRITTEN:
        return Value(Kind.ZERO, text)
    if text.startswith("('") and "', '" in text:
        # Cassiopeia's tuple of the alleles that it could not choose among.
        return Value(Kind.POLYMORPHIC, text)
    if "None" in text or "NONE" in text:
        return Value(Kind.ZERO, text)
    if kind is Kind.BOOLEAN:
        return to_value(state)
    if len(text) == 3 and text[1] in "/|" and set(text[::2]) <= set("01") and "1" in text:
        return Value(Kind.EDIT, "1")
    if kind in (Kind.TEXT, Kind.DOUBTFUL):
        is_slip = text.startswith(("#", "-"))
        return Value(spelled_kind(text) or (Kind.DOUBTFUL if is_slip else Kind.EDIT), text)
    return Value(kind, state)


def _alleles_or_tapes(
    barcode: str, sites: Mapping[str, Sequence[str]], choices: Choices, notes: list[str]
) -> str:
    """A tape is written in order, so nothing follows a blank."""
    is_headed = bool(heads_tapes(barcode))
    may_be = is_headed or all(stem(name) in ("site", "pos", "position") for name in sites)
    if heads_integrations(barcode) or len(sites) < 2 or not may_be:
        return "alleles"
    declared = Declared(choices)
    texts = set().union(*sites.values())
    if any("[None]" in text for text in texts):
        return "alleles"
    marks = {Kind.ZERO: "0", Kind.EDIT: "1"}
    mark = {text: marks.get(value_of(text, declared, True).kind, "") for text in texts}
    tapes = set(zip(*sites.values(), strict=True))
    gapped = sum("01" in "".join(map(mark.__getitem__, tape)) for tape in tapes)
    if is_headed and gapped > len(tapes) / 10:
        raise InputError(
            f"{shown(barcode)} heads tapes, but many are not written in order: say with --format "
            "whether these are tapes or alleles"
        )
    if not is_headed and not gapped:
        notes.append(
            "the sites are always written in order, so they were read as tapes (see --format)"
        )
    return "tapes" if is_headed or not gapped else "alleles"
