"""The filters that labs apply before they build a tree. Each says what it dropped."""

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.states.columns import Columns
from msadh.text.display import list_some
from msadh.text.values import UNKNOWN
from msadh.text.wording import counted


def without_sparse(columns: Columns, choices: Choices, notes: list[str]) -> Columns:
    """Sites go first, so that a barcode which few cells have does not count against the others."""
    if choices.max_site_missing is None and choices.max_cell_missing is None:
        return columns
    gaps = {ord(code): None for code, value in columns.values.items() if value.kind in UNKNOWN}

    def kept(what: str, most: float, lines: list[str], names: list[str]) -> list[int]:
        shares = [(len(line) - len(line.translate(gaps))) / (len(line) or 1) for line in lines]
        gone = [name for name, share in zip(names, shares, strict=True) if share > most]
        flag = f"--max-{what}-missing {most}"
        if gone and len(gone) == len(lines):
            raise InputError(f"{flag} leaves no {what}: the least missing is {min(shares):.3g}")
        listed = f": {list_some(gone)}" if gone else ""
        notes.append(f"{flag} dropped {len(gone):,} of {counted(len(lines), what)}{listed}")
        return [index for index, share in enumerate(shares) if share <= most]

    if (most := choices.max_site_missing) is not None:
        lines = list(map(columns.column, columns.sites))
        found = kept("site", most, lines, columns.names_of_sites())
        columns = columns.keeping([columns.sites[index] for index in found])
    if (most := choices.max_cell_missing) is not None:
        grid = columns.grid_of_sites()
        names = list(map(grid.taxon_name, range(grid.taxa.size)))
        columns = columns.on(columns.grid.part(kept("cell", most, list(grid.rows), names)))
    return columns
