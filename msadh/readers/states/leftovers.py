"""Refuse a table when what would be solved is not its data, but what was left of it."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NoReturn

from msadh.errors import InputError
from msadh.readers.grid import NAME_THE_COLUMNS
from msadh.readers.states.columns import Columns
from msadh.readers.states.symbols import is_allele, spelled_kind
from msadh.readers.tables import labels
from msadh.text.values import STATES, Sense, to_number
from msadh.text.wording import shown

_FEW_ROWS = 6
_GIVE_A_THRESHOLD = "say with --threshold from which value on a cell is mutated"
_NAME_THE_SITES = "name the sites with --site-column, or leave the rest out with --ignore-column"


def check_cell_names(columns: Columns, kept: Collection[int]) -> None:
    """Cells that repeat in a column of their own make a long table, whose rows are not taxa."""
    grid = columns.grid
    has_cell_names = labels.heads_cells(grid.corner or "") or labels.is_cell_barcode(
        grid.taxon_name(0) if grid.taxa.size else ""
    )
    if has_cell_names or grid.is_turned:
        return
    is_numbered = not grid.taxa.names or grid.taxa.names[0].isdigit()
    repeating = [
        j for j in columns.sites if len(columns.codes[j]) < grid.taxa.size and j not in kept
    ]
    found = [j for j in repeating if _names_cells(columns, j, is_numbered)]
    if found := found or (_keys(columns, repeating) if is_numbered else []):
        repeated = columns.tally(found[:1]).most_common(1)[0][0].state
        raise InputError(
            f"cell names seem to repeat here, as {shown(repeated)} does, so a row is not a taxon: "
            + NAME_THE_COLUMNS,
            place=f"column {shown(columns.name(found[0]))}",
        )


def _names_cells(columns: Columns, column: int, is_numbered: bool) -> bool:
    name, codes = columns.name(column), columns.codes[column]
    if labels.is_cell_barcode(columns.grid.cells[min(codes)].strip()):
        return is_numbered or not labels.heads_taxa(columns.grid.corner or "")
    if labels.heads_cells(name):
        return (is_numbered or "tax" not in name.lower()) and not columns.states(column) <= {
            "0",
            "1",
        }
    if not is_numbered or labels.heads_clones(name) or not labels.heads_names(name):
        return False
    # A few samples are batches, and many, each in a few rows, are the taxa.
    return Sense.TEXT in columns.kinds(column) and len(codes) ** 2 > columns.grid.taxa.size


def _keys(columns: Columns, repeating: list[int]) -> list[int]:
    """Two columns of text that tell all rows apart together, as a cell and a barcode do."""
    if not any(value.kind is Sense.TEXT for value in columns.values.values()):
        return []
    texts = [j for j in repeating if columns.kinds(j) == {Sense.TEXT}]
    texts = [
        j for j in texts if not any(is_allele(s) or spelled_kind(s) for s in columns.states(j))
    ][:2]
    rows = columns.grid.rows
    if len(texts) < 2 or len(rows) < _FEW_ROWS or labels.stem(columns.name(texts[0])):
        return []
    return texts if len({(row[texts[0]], row[texts[1]]) for row in rows}) == len(rows) else []


def refuse_other_values(columns: Columns, words: set[int], decimals: set[int]) -> NoReturn:
    """Most columns hold no states."""
    which = sorted(decimals if len(decimals) > len(words) else words)
    codes = {code for code in columns.used(which) if columns.values[code].kind not in STATES}
    if len(decimals) <= len(words):
        advice = (
            "name the value that means unedited with --unedited, or the sites with --site-column"
        )
    elif all(0 <= (to_number(columns.values[code].state) or 0) <= 1 for code in codes):
        advice = f"these look like genotype probabilities or frequencies: {_GIVE_A_THRESHOLD}"
    else:
        advice = f"these look like measurements: {_GIVE_A_THRESHOLD}"
    share = "hardly any" if columns.sites else "no"
    columns.refuse(
        codes,
        f"is not a state, and {share} column holds states (0 is unedited, a whole number is an "
        f"edit, and -1, - or ? is missing); {advice}",
        which,
    )


def check_what_is_left(
    columns: Columns, kept: Collection[int], named: set[int], words: set[int], decimals: set[int]
) -> None:
    dropped, sites = sorted(named | words | decimals), columns.sites
    if not dropped:
        return
    if not sites:
        raise InputError(
            f"no column is a site: {columns.names(dropped)} are named like metadata, and only "
            "--site-column makes such a column a site"
        )
    stems = {j: labels.stem(columns.name(j)) for j in dropped + sites if columns.grid.is_headed}
    site_stems = Counter(stems.get(j) for j in sites)
    for column in sorted(words | decimals):
        if (stem := stems.get(column)) and stem in site_stems:
            columns.refuse(
                {code for code in columns.codes[column] if columns.values[code].kind not in STATES},
                "is not a state, yet its column is named like the sites: correct it, say what it "
                "means with --unedited or --unknown, or leave the column out with --ignore-column",
                [column],
            )
    if set(sites) <= set(kept) or all(re.fullmatch("[01]{3,}", e) for e in columns.edits() or "x"):
        # Bit strings get a message of their own.
        return
    rivals = [j for j in sorted(words) if _holds_alleles(columns, j)]
    has_zero = columns.has(Sense.ZERO)
    is_series = any(stem and count > 1 for stem, count in site_stems.items())
    if not (is_series and has_zero):
        dropped_stems = Counter(stems.get(j) for j in dropped)
        in_series = [j for j in dropped if stems.get(j) and dropped_stems[stems[j]] > 1]
        shared = Counter(
            code
            for j in words
            for code in columns.codes[j]
            if columns.values[code].kind not in STATES
        )
        alike = [j for j in words if any(shared[code] > 1 for code in columns.codes[j])]
        rivals = sorted({*rivals, *in_series, *alike, *(decimals if len(decimals) > 2 else ())})
    # One column of numbers is far more often a count than a whole matrix.
    is_lone = (
        len(sites) == 1
        and bool(words | decimals)
        and not labels.is_numbered(columns.name(sites[0]))
    )
    is_lone = is_lone and all(map(str.isdigit, columns.edits()))
    is_bare = (is_lone or not has_zero) and not is_series and not columns.edits() <= {"1"}
    if len(rivals) >= len(sites) or (is_bare and (rivals or len(dropped) >= len(sites))):
        raise InputError(
            f"only {columns.names(sites)} would be read as sites, and what would be left out looks "
            f"more like the data: {columns.names(rivals or dropped)}; {_NAME_THE_SITES}"
        )


def _holds_alleles(columns: Columns, column: int) -> bool:
    states = columns.states(column)
    is_bits = all(len(state) > 3 and state.isdigit() for state in states)
    fitting = [s for s in states if is_allele(s) or (spelled_kind(s) and not s.isalpha())]
    is_never_cut = states in ({"NONE"}, {"None"}) and labels.stem(columns.name(column))
    return is_bits or bool(is_never_cut) or 2 * len(fitting) >= len(states)


def check_odd_sites(columns: Columns, kept: Collection[int], notes: list[str]) -> None:
    """Metadata in whole numbers, under a heading that we do not know, shows by standing apart."""
    if not columns.grid.is_headed or columns.grid.is_turned:
        return
    names = {j: columns.name(j) for j in columns.sites}
    plain = [j for j, name in names.items() if j not in kept and not any(map(str.isdigit, name))]
    if not plain:
        return
    others = sorted(names.keys() - set(plain))
    is_series = len(others) >= 3 * len(plain) and (
        all(labels.is_coordinate(names[j]) for j in others)
        or all(labels.is_numbered(names[j]) or names[j].isdigit() for j in others)
    )
    large = [j for j in columns.sites if columns.highest(j) > 1]
    odd = plain
    if not is_series:
        is_rare = len(names) >= 4 * len(large)
        odd = [j for j in plain if is_rare and j in large and columns.highest(j) > 3]
    if odd:
        raise InputError(
            "it stands apart from the sites, so it may be metadata: say which with "
            "--ignore-column or --keep-column",
            place=f"column {columns.names(odd[:1])}",
        )
    if doubtful := [j for j in plain if labels.metadata_likeness(names[j])]:
        notes.append(
            f"read as sites, but named like metadata: {columns.names(doubtful)}; "
            "--ignore-column leaves a column out"
        )
