"""Read whole the columns of a long table that matter, and say which those are."""

from collections.abc import Mapping, Sequence

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.long import keys
from msadh.readers.long.roles import find_roles
from msadh.readers.long.rows import LongRows
from msadh.readers.long.table import Roles, Table, heads_umis
from msadh.readers.long.values import alleles_or_tapes
from msadh.readers.tables.labels import heads_clones
from msadh.text.display import list_some
from msadh.text.records import check_no_totals, column_named
from msadh.text.wording import counted

_OPTIONS = {
    "cell": "cell_column",
    "barcode": "barcode_column",
    "site": "site_columns",
    "unused": "ignore_columns",
}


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
    extra = [j for j, h in enumerate(header) if h in wanted or (j in free and heads_clones(h))]
    free = [j for j in free if header[j] not in wanted and j not in umi]
    needed = sorted({*used, *extra, *umi})
    found = dict(zip(needed, table.fetch(needed), strict=True))
    _check_keys(table, roles, found)

    def joined(columns: Sequence[int]) -> list[str]:
        names: dict[str, str] = {}
        each = map("_".join, zip(*table.fetch(columns), strict=True))
        return found[columns[0]] if len(columns) == 1 else [names.setdefault(n, n) for n in each]

    count = len(found[roles.sites[0]])
    cells = joined(roles.cells) if roles.cells else [f"t{i + 1}" for i in range(count)]
    sites = {header[j]: found[j] for j in roles.sites}
    doubts: list[str] = []
    if roles.format == "pairs":
        keys.check_pairs(table, roles, cells, joined(roles.sites), free, doubts)
    elif roles.barcodes:
        known = [cells, joined(roles.barcodes), *(found[j] for j in extra if header[j] in wanted)]
        further = keys.find_further_key(table, roles, known, list(sites.values()), free)
        roles = roles._replace(barcodes=sorted({*roles.barcodes, *further}))
        keys.warn_of_alleles(table, roles, [j for j in free if j not in roles.barcodes], doubts)
    named = {"cell": roles.cells, "barcode": roles.barcodes, "site": roles.sites, "umi": umi}
    named["label"] = [j for j in extra if header[j] in wanted]
    named["unused"] = sorted(set(range(len(header))).difference(*named.values()))
    headings = {role: [header[j] or f"c{j + 1}" for j in each] for role, each in named.items()}
    notes += [_describe(table, roles, count, headings), *doubts]
    barcode = "_".join(header[j] for j in roles.barcodes)
    stated = {
        "format": roles.format or alleles_or_tapes(barcode, sites, choices, notes),
        "header": table.has_header,
        "umi_column": header[umi[0]] if umi else None,
        **{name: [header[j] for j in named[role] if header[j]] for role, name in _OPTIONS.items()},
    }
    barcodes = joined(roles.barcodes) if roles.barcodes else None
    metadata = {header[j]: found[j] for j in extra + umi}
    return LongRows(cells, barcodes, sites, metadata, table.place, stated, headings)


def _find_umis(header: list[str], free: list[int], choices: Choices) -> list[int]:
    if choices.min_umi is None and not choices.top_umi:
        return []
    if choices.umi_column is not None:
        return [column_named(choices.umi_column, header)]
    if len(found := [j for j in free if heads_umis(header[j])]) != 1:
        raise InputError(f"name the UMI counts with --umi-column, among {list_some(header)}")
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


def _describe(table: Table, roles: Roles, count: int, headings: Mapping[str, list[str]]) -> str:
    words = {"cell": "cells", "barcode": "barcodes", "site": "sites"}
    words["site"] = "mutations" if roles.format == "pairs" else "sites"
    parts = [
        f"{word} in {list_some(headings[role])}" for role, word in words.items() if headings[role]
    ]
    left_out = f"; not used: {list_some(headings['unused'])}" if headings["unused"] else ""
    first = "; the first row was read as data" if table.has_header is False else ""
    return f"{counted(count, 'row')}, with {', '.join(parts)}{left_out}{first}"
