"""Turn the sites of a grid into binary characters, and its rows into bit sets."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msadh import bits
from msadh.formats.limits import check_size
from msadh.formats.readers.grid import Grid
from msadh.formats.readers.values import UNKNOWN, Kind, Value
from msadh.instance import Character

# Up to these sizes, plain Python is done before numpy has loaded.
_FEW_CELLS = 300_000
_FEW_CHARACTERS = 10_000


class _Site(NamedTuple):
    """A site's characters, the one that each code gains, and the codes that mean unknown."""

    span: range
    gains: dict[str, int]
    gaps: list[str]


class Rows(NamedTuple):
    characters: Sequence[Character]
    must: list[int]
    allowed: list[int]


def one_character_a_site(grid: Grid, values: Mapping[str, Value]) -> Rows:
    def sets_of(kinds: frozenset[Kind]) -> list[int]:
        digits = {ord(code): "01"[value.kind in kinds] for code, value in values.items()}
        return [bits.from_string(row.translate(digits)) for row in grid.rows]

    must = sets_of(frozenset({Kind.EDIT}))
    has_unknowns = any(value.kind in UNKNOWN for value in values.values())
    return Rows(
        grid.characters or [Character(grid.site_name(j)) for j in range(grid.sites.size)],
        must,
        sets_of(UNKNOWN | {Kind.EDIT}) if has_unknowns else must,
    )


def one_character_an_edit(
    grid: Grid, values: Mapping[str, Value], codes: Sequence[set[str]]
) -> Rows:
    """A missing site is unknown in all of its characters."""
    characters: list[Character] = []
    sites = []
    for column, found in enumerate(codes):
        states = _edits_in_order([values[code] for code in found])
        span = range(len(characters), len(characters) + len(states))
        position = dict(zip(states, span, strict=True))
        gains = {c: position[values[c].state] for c in found if values[c].kind is Kind.EDIT}
        sites.append(_Site(span, gains, [c for c in found if values[c].kind in UNKNOWN]))
        characters += [Character(grid.site_name(column), state) for state in states]
    check_size(grid.taxa.size, len(characters))
    distinct = list(dict.fromkeys(grid.rows))
    is_small = len(distinct) * len(sites) <= _FEW_CELLS and len(characters) <= _FEW_CHARACTERS
    must, allowed = (
        dict(zip(distinct, sets, strict=True))
        for sets in (_add_up if is_small else _scatter)(distinct, sites)
    )
    return Rows(characters, [must[row] for row in grid.rows], [allowed[row] for row in grid.rows])


def _add_up(rows: Sequence[str], sites: Sequence[_Site]) -> tuple[list[int], list[int]]:
    ones = [{code: 1 << position for code, position in site.gains.items()} for site in sites]
    possible = [
        gains | dict.fromkeys(site.gaps, (1 << site.span.stop) - (1 << site.span.start))
        for gains, site in zip(ones, sites, strict=True)
    ]
    must, allowed = (
        [sum(filter(None, map(dict.get, tables, row))) for row in rows]
        for tables in (ones, possible)
    )
    return must, allowed


def _scatter(rows: Sequence[str], sites: Sequence[_Site]) -> tuple[list[int], list[int]]:
    """The same as `_add_up`, a column at a time, into packed bytes."""
    import numpy as np

    text = "".join(rows).encode("utf-32-le", "surrogatepass")
    cells = np.frombuffer(text, "<u4").reshape(len(rows), len(sites))
    packed = np.zeros((len(rows), sites[-1].span.stop // 8 + 1), np.uint8)
    positions = np.full(int(cells.max()) + 1, -1)
    for site, column in zip(sites, cells.T, strict=True):
        # A code that is an edit anywhere is one wherever it occurs, so stale entries are unused.
        positions[list(map(ord, site.gains))] = list(site.gains.values())
        gained = positions[column]
        edited = np.flatnonzero(gained >= 0)
        packed[edited, gained[edited] >> 3] |= (1 << (gained[edited] & 7)).astype(np.uint8)
    must = [int.from_bytes(row, "little") for row in map(bytes, packed)]
    if not any(site.gaps for site in sites):
        return must, must
    for site, column in zip(sites, cells.T, strict=True):
        if site.gaps:
            first, skipped = divmod(site.span.start, 8)
            mask = np.packbits([0] * skipped + [1] * len(site.span) + [0], bitorder="little")
            packed[np.isin(column, list(map(ord, site.gaps))), first : first + len(mask)] |= mask
    return must, [int.from_bytes(row, "little") for row in map(bytes, packed)]


def _edits_in_order(values: Sequence[Value]) -> list[str]:
    """Numbers by size, then text, so that the order of the rows does not matter."""
    states = {state for kind, state in values if kind is Kind.EDIT}
    return sorted(states, key=lambda s: (0, len(s), s) if s.isdigit() else (1, 0, s))
