"""Bring the taxa into rows, and leave out the columns that the user or the file excludes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Grid, check_names, made_unique
from msadh.readers.states.columns import WORDS, Columns
from msadh.readers.states.symbols import is_allele, spelled_kind, with_ancestors
from msadh.readers.tables import labels
from msadh.text.display import list_some
from msadh.text.limits import check_size
from msadh.text.records import column_named
from msadh.text.values import Sense, is_text
from msadh.text.wording import shown

_SAMPLE = 200
_FAR_LARGER = 100
_WELL = re.compile(r"well(?:[ _.]?id)?|unnamed: 1|level_1", re.IGNORECASE)
_NUMBERED_CELL = re.compile(r"(?:cell|sample|isolate|strain|taxon)[ _.-]?\d+", re.IGNORECASE)
_NUMBERED_GENE = re.compile(
    r"(?:gene|mut|mutation|snv|variant|og|rs|ensg|ensmusg)[ _.-]?\d+|gene_?(?-i:[A-Z])",
    re.IGNORECASE,
)


def with_joined_names(grid: Grid, choices: Choices, notes: list[str]) -> Grid:
    """Some tables name a taxon by two columns, such as its plate and its well."""
    headings, names = grid.sites.names or (), grid.taxa.names or ()
    more = [column_named(name, headings) for name in choices.cell_column[1:]]
    if not (choices.cell_column or choices.only or labels.heads_cells(grid.corner or "")):
        more = _further_names(grid)
    if not more:
        return grid
    names = list(map("_".join, zip(names, *map(grid.texts, more), strict=True)))
    notes.append(f"each name joins {len(more) + 1} columns, as in {shown(names[0])}")
    grid = grid.with_role("name", [headings[j] for j in more])
    grid = grid.stating(cell_column=grid.roles["name"]) if all(grid.roles["name"]) else grid
    return replace(grid, taxa=replace(grid.taxa, names=names)).without(set(more))


def _further_names(grid: Grid) -> list[int]:
    """The next columns, as many as it takes to tell the first rows apart."""
    keys: list[tuple[str, ...]] = [(name,) for name in (grid.taxa.names or ())[:_SAMPLE]]
    found: list[int] = []
    for j, heading in enumerate((grid.sites.names or ())[:-1]):
        if len(set(keys)) == len(keys):
            break
        texts = grid.texts(j, _SAMPLE)
        is_name = labels.heads_names(heading) or bool(_WELL.fullmatch(heading))
        is_name = is_name or (len(set(texts)) == len(texts) and not labels.stem(heading))
        are_words = all(is_text(s) and not (is_allele(s) or spelled_kind(s)) for s in texts)
        if not (is_name and (are_words or not (heading or grid.corner))):
            break
        keys, found = [(*key, text) for key, text in zip(keys, texts, strict=True)], [*found, j]
    return found if len(set(keys)) == len(keys) else []


def oriented(grid: Grid, choices: Choices, notes: list[str]) -> Grid:
    """With the taxa in rows."""
    wanted = {name: found for name in choices.labels_wanted if (found := grid.labels(name))}
    if not _is_turned(grid, choices, notes):
        grid = replace(grid, metadata={**wanted, **grid.metadata}).with_role("label", wanted)
        return grid.stating(transpose=False)
    if not grid.taxa.names and (place := _coordinates(grid)):
        names = made_unique(list(map(":".join, zip(*map(grid.texts, place), strict=True))))
        grid = replace(grid, taxa=replace(grid.taxa, names=names))
    is_described = grid.sites.names and grid.coding is None
    return turned(grid, choices, _descriptions(grid, choices, notes) if is_described else set())


def turned(grid: Grid, choices: Choices, descriptions: set[int]) -> Grid:
    names = grid.sites.names or ()
    gone = descriptions | {j for j, name in enumerate(names) if name in choices.ignore_columns}
    grid = grid.with_role("unused", [names[j] for j in sorted(gone)]).without(gone)
    grid = grid.with_role("taxon", grid.sites.names or ()).stating(transpose=True)
    return replace(grid.transposed(), is_turned=True, metadata={})


def chosen_sites(grid: Grid, choices: Choices, notes: list[str]) -> Columns:
    """Without the columns that the user or the file leaves out."""
    check_size(grid.taxa.size, grid.sites.size)
    sites = [grid.site_name(j) for j in range(grid.sites.size)]
    ignored = set(choices.ignore_columns)
    _check_known(ignored - set(grid.roles.get("unused", ())), sites, "to ignore")
    if ignored:
        notes.append(f"left out as asked: {list_some(sorted(ignored))}")
    if choices.cell_column and grid.corner != choices.cell_column[0]:
        raise InputError("--cell-column is for tables with a header")
    if not grid.is_turned:
        _check_known(set(choices.keep_columns), sites, "to keep")
    if chosen := set(choices.site_columns):
        _check_known(chosen, sites, "to read as a site")
        ignored |= set(sites) - chosen - set(choices.keep_columns)
    ignored |= grid.excluded
    labelling = set(choices.labels_wanted) - {*grid.other_headings, *choices.keep_columns}
    grid = grid.with_role("unused", [name for name in sites if name in ignored])
    ignored |= labelling if grid.coding is None and not grid.is_turned else set()
    grid = replace(grid, sites=replace(grid.sites, names=sites), is_headed=bool(grid.sites.names))
    grid = grid.without({j for j, name in enumerate(sites) if name in ignored})
    if grid.characters is None or choices.states in ("lineage", "ordered"):
        check_names(grid.sites, "sites")
    columns = Columns(with_ancestors(grid) if grid.ancestors else grid)
    columns.unedited, columns.every_site, columns.row_names = dict(grid.ancestors), sites, sites
    return columns


def _check_known(asked: set[str], sites: Sequence[str], purpose: str) -> None:
    if lacking := sorted(asked - set(sites)):
        raise InputError(
            f"there is no column {list_some(lacking)} {purpose}, only {list_some(sites)}"
        )


def _is_turned(grid: Grid, choices: Choices, notes: list[str]) -> bool:
    if choices.transpose is not None:
        return choices.transpose
    rows, columns = (list(axis.names or ())[:_SAMPLE] for axis in (grid.taxa, grid.sites))
    corner = grid.corner or ""
    if grid.coding is not None:
        return False
    if choices.cell_column or choices.site_columns or labels.heads_taxa(corner):
        return False
    if _most(rows, _names_a_cell) or _most(columns, _names_a_site):
        return False
    if labels.heads_sites(corner):
        sign = f"the first column is headed {shown(corner)}"
    elif _coordinates(grid):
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


def _coordinates(grid: Grid) -> list[int]:
    rows = [[grid.cells[code] for code in row[:_SAMPLE]] for row in grid.rows[:_SAMPLE]]
    return labels.find_coordinates(grid.sites.names or (), rows) if grid.coding is None else []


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
    coordinates = _coordinates(grid)
    numbers = {Sense.ZERO, Sense.EDIT, Sense.FRACTION}
    kinds_of = [columns.kinds(j) for j in columns.sites if j not in coordinates]
    has_numbers = any(
        kinds <= numbers and (len(kinds) > 1 or coordinates) for kinds in kinds_of if kinds
    )
    others = sorted(map(columns.highest, columns.sites[-_SAMPLE:]))
    usual = max(others[(len(others) - 1) // 2], 1)

    def describes(column: int) -> bool:
        kinds, name = columns.kinds(column), grid.site_name(column)
        if name in (*choices.keep_columns, *choices.ignore_columns):
            return False
        # As a position is, it is never unedited, and larger than the middling column.
        scale = 0 if Sense.ZERO in kinds else columns.highest(column) / usual
        if column in coordinates or not any(grid.cells[c].strip() for c in columns.codes[column]):
            return True
        if kinds and labels.metadata_likeness(name):
            is_text = kinds <= WORDS and not any(map(spelled_kind, columns.states(column)))
            return is_text or Sense.FRACTION in kinds or scale > 1
        is_place = scale > _FAR_LARGER and len(columns.codes[column]) == grid.taxa.size > 2
        return (has_numbers and kinds == {Sense.TEXT}) or (is_place and not labels.stem(name))

    found = {j for j in columns.sites if describes(j)}
    if found:
        notes.append(f"left out as metadata, not taxa: {columns.names(sorted(found))}")
    return found
