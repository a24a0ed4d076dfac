"""A matrix in the values of the user's file, with all its sites, so that its priors still fit."""

import re
from typing import Any

from msadh.model.instance import Instance
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers.site_tables import by_character, by_site
from msadh.writers.tree_tables import to_delimited

is_integer = re.compile(r"0|-?[1-9][0-9]{0,17}").fullmatch


def to_table_text(instance: Instance, delimiter: str) -> str:
    columns, *_ = own_columns(instance)
    rows = ["taxon", *columns], *zip(instance.taxa, *columns.values(), strict=True)
    return to_delimited(([*map(to_spreadsheet_text, row)] for row in rows), delimiter)


def own_columns(instance: Instance) -> tuple[dict[str, Any], list[tuple[str, str]], str, str]:
    """The columns; each character's column and state; and the words for unedited and unknown.

    Characters that do not make up sites with one state for each taxon get a column each.
    """
    legend, table = instance.legend, by_site(instance, is_numbered=True)
    unedited, unknown = "0", "-1"
    if table is None:
        table = by_character(instance)
        keys = table.keys
    else:
        keys = [(site, str(state)) for site, state in instance.characters]
        roots = {legend.unedited.get(site, "0") for site in table.sites}
        states = {state for _, state in keys}
        # One word must serve all sites, and be no site's edit.
        choices = *(roots if len(roots) == 1 else ()), "0", "*", "unedited"
        unedited = next(word for word in choices if word not in states)
        is_numeric = all(map(is_integer, {unedited, *states}))
        if legend.unknown and bool(is_integer(legend.unknown)) == is_numeric:
            unknown = legend.unknown
    words = {site: {"0": unedited, "-1": unknown, "?": unknown} for site in table.sites}
    for (site, number), (_, state) in zip(table.keys, keys, strict=True):
        words[site][number] = state
    columns = {
        site: [words[site][row[j]] for row in table.rows] for j, site in enumerate(table.sites)
    }
    if set(legend.sites) > columns.keys():
        for site in set(legend.sites) - columns.keys():
            gaps = legend.unknown_at.get(site, ())
            columns[site] = [unknown if taxon in gaps else unedited for taxon in instance.taxa]
        columns = {site: columns[site] for site in legend.sites}
    return columns, keys, unedited, unknown
