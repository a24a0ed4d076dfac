"""Bring the taxa into rows, and leave out the columns that the user or the file excludes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid, made_unique
from msadh.readers.states.columns import WORDS, Columns
from msadh.readers.states.symbols import spelled_kind
from msadh.readers.tables import labels
from msadh.text.display import list_some
from msadh.text.values import Kind
from msadh.text.wording import shown

_SAMPLE = 200
_NUMBERED_CELL = re.compile(r"(?:cell|sample|isolate|strain|taxon)[ _.-]?\d+", re.IGNORECASE)
_NUMBERED_GENE = re.compile(
    r"(?:gene|mut|mutation|snv|variant|og|rs|ensg|ensmusg)[ _.-]?\d+|gene_?(?-i:[A-Z])",
    re.IGNORECASE,
)


def oriented(grid: Grid, choices: Choices, notes: list[str]) -> tuple[Grid, list[str]]:
    """The grid, and the names of its sites before any was left out."""
    ignored = set(choices.ignore_columns if not grid.is_pivoted else ())
    unmatched = set(ignored)
    if _is_turned(grid, choices, notes):
        names = grid.sites.names or ()
        unmatched -= set(names)
        if not grid.taxa.names and not choices.legacy_reading:
            grid = _named_by_coordinates(grid)
        grid = grid.without({j for j, name in enumerate(names) if name in ignored})
        if names and grid.coding is None and not choices.legacy_reading:
            grid = grid.without(_descriptions(grid, choices, notes))
        grid = replace(grid.transposed(), is_turned=True)
    sites = [grid.site_name(j) for j in range(grid.sites.size)]
    _check_known(unmatched, sites, "to ignore")
    if ignored:
        notes.append(f"left out as asked: {list_some(sorted(ignored))}")
    if not grid.is_pivoted:
        if choices.barcode_column or (choices.cell_column and grid.corner != choices.cell_column):
            raise InputError("--cell-column and --barcode-column are for tables with a header")
        if not grid.is_turned:
            _check_known(set(choices.keep_columns), sites, "to keep")
        if chosen := set(choices.site_columns):
            _check_known(chosen, sites, "to read as a site")
            ignored |= set(sites) - chosen - set(choices.keep_columns)
    ignored |= grid.excluded
    if grid.coding is None and not grid.is_turned:
        ignored |= set(choices.labels_wanted) - grid.metadata.keys() - set(choices.keep_columns)
    grid = replace(grid, sites=replace(grid.sites, names=sites), is_headed=bool(grid.sites.names))
    return grid.without({j for j, name in enumerate(sites) if name in ignored}), sites


def _check_known(asked: set[str], sites: Sequence[str], purpose: str) -> None:
    if lacking := sorted(asked - set(sites)):
        raise InputError(
            f"there is no column {list_some(lacking)} {purpose}, only {list_some(sites)}"
        )


def _is_turned(grid: Grid, choices: Choices, notes: list[str]) -> bool:
    if choices.transpose is not None or choices.legacy_reading:
        return bool(choices.transpose)
    rows, columns = (list(axis.names or ())[:_SAMPLE] for axis in (grid.taxa, grid.sites))
    corner = grid.corner or ""
    if grid.coding is not None or grid.is_pivoted:
        return False
    if choices.cell_column or choices.site_columns or labels.heads_taxa(corner):
        return False
    if _most(rows, _names_a_cell) or _most(columns, _names_a_site):
        return False
    if labels.heads_sites(corner):
        sign = f"the first column is headed {shown(corner)}"
    elif labels.find_coordinates(columns):
        sign = "each row has a chromosome and a position"
    elif _most(rows, lambda name: labels.is_coordinate(name) or _NUMBERED_GENE.fullmatch(name)):
        sign = f"the rows are named like {shown(rows[0])}"
    elif _most(columns, _names_a_cell):
        sign = f"the columns are named like {shown(columns[-1])}"
    else:
        return False
    notes.append(
        f"{sign}, so the table was transposed: each row was read as a site and each column as a "
        "taxon (see --transpose)"
    )
    return True


def _named_by_coordinates(grid: Grid) -> Grid:
    headings = grid.sites.names or ()
    parts = [grid.labels(headings[j]) or () for j in labels.find_coordinates(headings)]
    names = made_unique(list(map(":".join, zip(*parts, strict=True))))
    return replace(grid, taxa=replace(grid.taxa, names=names or None))


def _most(names: Sequence[str], fits: Callable[[str], object]) -> bool:
    return 2 * sum(bool(fits(name)) for name in names) > len(names)


def _names_a_cell(name: str) -> bool:
    return labels.is_cell_barcode(name) or bool(_NUMBERED_CELL.fullmatch(name))


def _names_a_site(name: str) -> bool:
    # c1 and s1 are as often a cell and a sample.
    is_numbered = labels.stem(name) not in ("c", "s", "t", "x", "v") and labels.is_numbered(name)
    return is_numbered or labels.is_coordinate(name) or bool(_NUMBERED_GENE.fullmatch(name))


def _descriptions(grid: Grid, choices: Choices, notes: list[str]) -> set[int]:
    """The columns that describe each site, as its position does, and are not taxa."""
    columns = Columns(grid)
    coordinates = labels.find_coordinates(grid.sites.names or ())
    has_numbers = any(columns.kinds(j) == {Kind.ZERO, Kind.EDIT} for j in columns.sites)

    def describes(column: int) -> bool:
        kinds, name = columns.kinds(column), grid.site_name(column)
        if name in choices.keep_columns:
            return False
        if column in coordinates or not any(grid.cells[c].strip() for c in columns.codes[column]):
            return True
        if kinds and labels.metadata_likeness(name):
            is_text = kinds <= WORDS and not any(map(spelled_kind, columns.states(column)))
            return is_text or Kind.FRACTION in kinds or _outruns_the_rest(columns, column)
        return has_numbers and kinds == {Kind.TEXT}

    found = {j for j in columns.sites if describes(j)}
    if found:
        notes.append(f"left out as metadata, not taxa: {columns.names(sorted(found))}")
    return found


def _outruns_the_rest(columns: Columns, column: int) -> bool:
    """Whether it holds larger numbers than the middling column, and is never unedited."""
    others = sorted(map(columns.highest, columns.sites[-_SAMPLE:]))
    is_larger = columns.highest(column) > max(others[(len(others) - 1) // 2], 1)
    return is_larger and Kind.ZERO not in columns.kinds(column)
