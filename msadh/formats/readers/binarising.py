"""Turn the sites of a grid into binary characters, and its rows into bit sets."""

from collections.abc import Mapping, Sequence
from operator import getitem, or_
from typing import NamedTuple

from msadh import bits
from msadh.formats.limits import check_size
from msadh.formats.readers.grid import Grid
from msadh.formats.readers.values import UNKNOWN, Kind, Value
from msadh.instance import Character

# Sites are summed a block at a time, so that no lookup table holds numbers as wide as a row.
_BLOCK = 128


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
    edits = [_edits_in_order([values[code] for code in site]) for site in codes]
    check_size(grid.taxa.size, sum(map(len, edits)))
    distinct = list(dict.fromkeys(grid.rows))
    must, unknown = [0] * len(distinct), [0] * len(distinct)
    offset = 0
    for start in range(0, grid.sites.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        gains, gaps, width = [], [], 0
        for site, states in zip(codes[block], edits[block], strict=True):
            bit = {Value(Kind.EDIT, state): 1 << k for k, state in enumerate(states, width)}
            every = ((1 << len(states)) - 1) << width
            gains.append({code: bit.get(values[code], 0) for code in site})
            gaps.append({code: every if values[code].kind in UNKNOWN else 0 for code in site})
            width += len(states)
        for sets, tables in ((must, gains), (unknown, gaps)):
            for i, row in enumerate(distinct):
                part = sum(filter(None, map(getitem, tables, row[block])))
                sets[i] = sets[i] | part << offset if offset else part
        offset += width
    must_of = dict(zip(distinct, must, strict=True))
    allowed_of = dict(zip(distinct, map(or_, must, unknown), strict=True))
    return Rows(
        [Character(grid.site_name(j), state) for j, states in enumerate(edits) for state in states],
        [must_of[row] for row in grid.rows],
        [allowed_of[row] for row in grid.rows],
    )


def _edits_in_order(values: Sequence[Value]) -> list[str]:
    """Numbers by size, then text, so that the order of the rows does not matter."""
    states = {state for kind, state in values if kind is Kind.EDIT}
    return sorted(states, key=lambda s: (0, len(s), s) if s.isdigit() else (1, 0, s))
