"""Turn the sites of a grid into binary characters, and its rows into bit sets."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from msadh.model import bits
from msadh.model.instance import Character
from msadh.readers.grid import Grid
from msadh.readers.states.columns import Columns
from msadh.readers.states.ordering import to_steps
from msadh.text.limits import check_size
from msadh.text.values import UNKNOWN, Sense, Value
from msadh.thresholds import format_sizes


class _Site(NamedTuple):
    """A site's characters, the one that each code gains, and the codes that mean unknown.

    At an ordered site, `steps` instead has each code's ones and possible ones, from bit 0.
    """

    span: range
    gains: dict[str, int]
    gaps: list[str]
    steps: Mapping[str, tuple[int, int]] | None = None


class Rows(NamedTuple):
    """`grid` has only the sites."""

    grid: Grid
    characters: Sequence[Character]
    must: list[int]
    allowed: list[int]


def to_rows(columns: Columns) -> Rows:
    grid = columns.grid_of_sites()
    if columns.is_binary:
        return _one_character_a_site(grid, columns.values)
    characters: list[Character] = []
    sites = []
    for column in columns.sites:
        states, site = _to_site(columns, column, len(characters))
        sites.append(site)
        characters += [Character(columns.name(column), state) for state in states]
        check_size(grid.taxa.size, len(characters))
    # Equal rows share their bit sets, if that saves enough to be worth finding them.
    is_repetitive = len(set(grid.rows)) < 0.8 * len(grid.rows)
    distinct = list(dict.fromkeys(grid.rows)) if is_repetitive else grid.rows
    is_small = (
        len(distinct) * len(sites) <= format_sizes.FEW_CELLS
        and len(characters) <= format_sizes.FEW_CHARACTERS
    )
    if is_small or columns.ordered or not characters:
        must, allowed = _add_up(distinct, sites)
    else:
        from msadh.readers.states.packing import pack

        must, allowed = pack(distinct, [site[:3] for site in sites])
    if is_repetitive:
        order = list(map(dict(zip(distinct, count())).__getitem__, grid.rows))
        must, allowed = (list(map(sets.__getitem__, order)) for sets in (must, allowed))
    return Rows(grid, characters, must, allowed)


def _one_character_a_site(grid: Grid, values: Mapping[str, Value]) -> Rows:
    def sets_of(kinds: frozenset[Sense]) -> list[int]:
        digits = {ord(code): "01"[value.kind in kinds] for code, value in values.items()}
        return [bits.from_string(row.translate(digits)) for row in grid.rows]

    must = sets_of(frozenset({Sense.EDIT}))
    has_unknowns = any(value.kind in UNKNOWN for value in values.values())
    return Rows(
        grid,
        grid.characters or [Character(grid.site_name(j)) for j in range(grid.sites.size)],
        must,
        sets_of(UNKNOWN | {Sense.EDIT}) if has_unknowns else must,
    )


def _to_site(columns: Columns, column: int, start: int) -> tuple[list[str], _Site]:
    """A character for each edit. A missing site is unknown in all of them."""
    if columns.name(column) in columns.ordered:
        states, steps = to_steps(columns, column)
        return states, _Site(range(start, start + len(states)), {}, [], steps)
    values, found = columns.values, columns.codes[column]
    states = _edits_in_order([values[code] for code in found])
    span = range(start, start + len(states))
    position = dict(zip(states, span, strict=True))
    gains = {c: position[values[c].state] for c in found if values[c].kind is Sense.EDIT}
    return states, _Site(span, gains, [c for c in found if values[c].kind in UNKNOWN])


def _add_up(rows: Sequence[str], sites: Sequence[_Site]) -> tuple[list[int], list[int]]:
    ones, possible = [], []
    for span, gains, gaps, steps in sites:
        if steps is None:
            ones.append({code: 1 << position for code, position in gains.items()})
            possible.append(ones[-1] | dict.fromkeys(gaps, (1 << span.stop) - (1 << span.start)))
        else:
            ones.append({code: must << span.start for code, (must, _) in steps.items()})
            possible.append({code: may << span.start for code, (_, may) in steps.items()})
    must, allowed = (
        [sum(filter(None, map(dict.get, tables, row))) for row in rows]
        for tables in (ones, possible)
    )
    return must, allowed


def _edits_in_order(values: Sequence[Value]) -> list[str]:
    """Numbers by size, then text, so that the order of the rows does not matter."""
    states = {state for kind, state in values if kind is Sense.EDIT}
    return sorted(states, key=lambda s: (0, len(s), s) if s.isdigit() else (1, 0, s))
