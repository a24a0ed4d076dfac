"""The columns of a long table that matter, read whole."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.long import keys
from msadh.readers.long.roles import (
    Roles,
    Table,
    find_roles,
    heads_integrations,
    heads_tapes,
    heads_umis,
)
from msadh.readers.states.symbols import Declared, is_allele, spelled_kind, tuple_members
from msadh.readers.tables.labels import heads_clones, stem
from msadh.text.display import list_some
from msadh.text.records import check_no_totals, column_named
from msadh.text.values import Sense, Value, to_value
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
    stated, roles
        As in `Grid`.
    tapes, meanings, coding, priors
        What planning adds: the symbols of each value that is a whole tape, the meaning of each
        symbol, `Grid.coding`, and any priors that were estimated.
    """

    format: str
    cells: Sequence[str]
    barcodes: Sequence[str] | None
    sites: Mapping[str, Sequence[str]]
    metadata: Mapping[str, Sequence[str]]
    headings: Sequence[str]
    place: Callable[[int], str]
    stated: Mapping[str, Any]
    roles: Mapping[str, Sequence[str]]
    tapes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    meanings: Mapping[str, Value] = field(default_factory=dict)
    coding: str | None = "lineage"
    priors: Mapping[str, float] | None = None

    @property
    def title(self) -> str:
        return _TITLES[self.format]

    def labels(self, heading: str) -> Sequence[str] | None:
        return self.metadata.get(heading)

    def part(self, rows: Sequence[int]) -> Self:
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


def find_long_rows(table: Table, choices: Choices, notes: list[str]) -> LongRows | None:
    """None unless the table is a long one."""
    if (roles := find_roles(table, choices)) is None:
        return None
    header, wanted = table.header, [*choices.labels_wanted, *(choices.only or ())]
    for name in (*choices.ignore_columns, *choices.keep_columns):
        column_named(name, header)
    if len({header[j] for j in roles.sites}) < len(roles.sites):
        raise InputError(f"duplicate name among the sites: {list_some(header)}")
    used = [*roles.cells, *roles.barcodes, *roles.sites]
    free = [j for j, h in enumerate(header) if j not in used and h not in choices.ignore_columns]
    umi = _find_umis(header, free, choices)
    extra = [
        j for j, h in enumerate(header) if h in wanted or (j in free and heads_clones(h))
    ] + umi
    needed = sorted({*used, *extra})
    found = dict(zip(needed, table.fetch(needed), strict=True))
    _check_keys(table, roles, found)

    def joined(columns: Sequence[int], joiner: str = "_") -> list[str]:
        names: dict[str, str] = {}
        each = map(joiner.join, zip(*map(found.__getitem__, columns), strict=True))
        return found[columns[0]] if len(columns) == 1 else [names.setdefault(n, n) for n in each]

    count = len(found[roles.sites[0]])
    cells = joined(roles.cells) if roles.cells else [f"t{i + 1}" for i in range(count)]
    sites = {header[j]: found[j] for j in roles.sites}
    free = [j for j in free if header[j] not in wanted]
    doubts: list[str] = []
    if roles.format == "pairs":
        free = [j for j in free if j not in umi]
        keys.check_pairs(table, roles, cells, joined(roles.sites), free, doubts)
    elif roles.barcodes:
        labels = [found[header.index(h)] for h in choices.only or () if h in header]
        known = [cells, joined(roles.barcodes), *labels]
        if further := keys.find_further_key(table, roles, known, list(sites.values()), free):
            found[further[0]] = further[1]
            roles = roles._replace(barcodes=sorted([*roles.barcodes, further[0]]))
        doubts += _unused_alleles(table, roles, [j for j in free if j not in roles.barcodes])
    named = {"cell": roles.cells, "barcode": roles.barcodes, "site": roles.sites, "umi": umi}
    named["label"] = [j for j in extra if header[j] in wanted]
    named["unused"] = sorted(set(range(len(header))).difference(*named.values()))
    headings = {role: [header[j] or f"c{j + 1}" for j in each] for role, each in named.items()}
    notes += [_describe(table, roles, count, headings), *doubts]
    barcode = "_".join(header[j] for j in roles.barcodes)
    format = roles.format or _alleles_or_tapes(barcode, sites, choices, notes)
    stated: dict[str, Any] = {"format": format, "header": table.has_header}
    for role, option in (
        ("cell", "cell_column"),
        ("barcode", "barcode_column"),
        ("site", "site_columns"),
        ("unused", "ignore_columns"),
    ):
        stated[option] = [header[j] for j in named[role] if header[j]]
    stated["umi_column"] = header[umi[0]] if umi else None
    barcodes = joined(roles.barcodes) if roles.barcodes else None
    metadata = {header[j]: found[j] for j in extra}
    return LongRows(
        format,
        cells,
        barcodes,
        sites,
        metadata,
        list(filter(None, header)),
        table.place,
        stated,
        headings,
    )


def _find_umis(header: list[str], free: list[int], choices: Choices) -> list[int]:
    if choices.min_umi is None and not choices.top_umi:
        return []
    if choices.umi_column is not None:
        return [column_named(choices.umi_column, header)]
    if len(found := [j for j in free if heads_umis(header[j])]) != 1:
        raise InputError(
            f"name the column of UMI counts with --umi-column, among {list_some(header)}"
        )
    return found


def _check_keys(table: Table, roles: Roles, found: Mapping[int, list[str]]) -> None:
    for columns, what in ((roles.cells, "cell"), (roles.barcodes, "barcode")):
        for column in columns:
            if "" in found[column]:
                raise InputError(f"a row has no {what}", place=table.place(found[column].index("")))
    for column in roles.cells[:1]:
        if (heading := table.header[column]) in found[column]:
            place = table.place(found[column].index(heading))
            raise InputError("the header comes again: delete this row", place=place)
        check_no_totals(found[column], table.place)


def _unused_alleles(table: Table, roles: Roles, free: list[int]) -> list[str]:
    """A warning of any column that holds alleles, unless it only repeats those of the sites."""
    sites = list(zip(*map(table.head, roles.sites), strict=True))
    for column in free:
        values = table.head(column)
        are_alleles = all(is_allele(v) or spelled_kind(v) for v in set(values) if v)
        if are_alleles and any(map(is_allele, values)) and not keys.depends_on(values, sites):
            name = shown(table.header[column])
            return [
                f"warning: {name} holds alleles, and was not used; --keep-column makes it a site"
            ]
    return []


def _describe(table: Table, roles: Roles, count: int, headings: Mapping[str, list[str]]) -> str:
    words = {"cell": "cells", "barcode": "barcodes", "site": "sites"}
    words["site"] = "mutations" if roles.format == "pairs" else "sites"
    parts = [
        f"{word} in {list_some(headings[role])}" for role, word in words.items() if headings[role]
    ]
    left_out = f"; not used: {list_some(headings['unused'])}" if headings["unused"] else ""
    first = "; the first row was read as data" if table.has_header is False else ""
    return f"{counted(count, 'row')}, with {', '.join(parts)}{left_out}{first}"


def value_of(text: str, declared: Declared, is_tape: bool) -> Value:
    """What a value of a site's column means."""
    if (value := declared.value(text)) is not None:
        return value
    kind, state = to_value(text)
    if is_tape and text.lower() in _NOT_WRITTEN:
        return Value(Sense.ZERO, text)
    if members := tuple_members(text):
        values = {value_of(member, declared, is_tape) for member in members}
        is_uncut = all(each.kind is Sense.ZERO for each in values)
        return values.pop() if len(values) == 1 or is_uncut else Value(Sense.POLYMORPHIC, text)
    if "None" in text or "NONE" in text:
        return Value(Sense.ZERO, text)
    if kind is Sense.BOOLEAN:
        return to_value(state)
    if len(text) == 3 and text[1] in "/|" and set(text[::2]) <= set("01") and "1" in text:
        return Value(Sense.EDIT, "1")
    if kind in (Sense.TEXT, Sense.DOUBTFUL):
        is_slip = text.startswith(("#", "-"))
        return Value(spelled_kind(text) or (Sense.DOUBTFUL if is_slip else Sense.EDIT), text)
    return declared.called(Value(kind, state))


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
    marks = {Sense.ZERO: "0", Sense.EDIT: "1"}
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
