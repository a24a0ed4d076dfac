"""Build a block's ancestor graph from its listed states, and check that none is missing."""

from typing import NamedTuple

import numpy as np

from . import limits
from .effort import Tick
from .errors import Refuted, expect, require
from .partners import Partners
from .sets import Ints, Row


class Graph(NamedTuple):
    """Arcs are sorted by tail and lead to higher numbers. The sink follows the last state."""

    tail: Ints
    head: Ints
    cost: Ints
    terminals: frozenset[int]
    sink: int


def build(
    rows: dict[int, Row], weights: list[int], listed: list[list[int]], unit: int, tick: Tick
) -> Graph:
    """`rows` has every taxon that is listed. Listed radii and the arcs' costs are in units."""
    number_of: dict[Row, int] = {}
    states: list[Row] = []
    for number, entry in enumerate(listed):
        tick(0)
        expect(len(entry) in (2, 3), f"state {number}: expected two or three integers")
        if len(entry) == 2:
            states.append(rows[entry[1]])
        else:
            are_earlier = all(0 <= source < number for source in entry[1:])
            require(are_earlier, f"state {number} is not a merge of earlier states")
            states.append(_merge(states[entry[1]], states[entry[2]]))
        require(states[number] not in number_of, f"state {number} is listed twice")
        number_of[states[number]] = number
    # Past this a radius is out of range anyway, and might not fit in 64 bits.
    most = sum(weights) + 1
    radii = [max(-1, min(entry[0] * unit, most)) for entry in listed]
    partners = Partners(states, radii, weights)
    for number, weight in enumerate(partners.must_weights.tolist()):
        require(0 <= radii[number] <= weight, f"state {number}: its radius is out of range")

    # For each state, the cost of its arc to each state that it can merge into.
    merges: list[dict[int, int]] = [{} for _ in states]
    num_arcs = 0
    for one, other, one_pays, other_pays in partners.pairs(tick):
        if not states[one][0] & states[other][0]:
            continue
        merged = number_of.get(_merge(states[one], states[other]), -1)
        if merged < max(one, other):
            raise Refuted(f"incomplete graph: no merge of states {one} and {other} follows")
        for state, paid in ((one, one_pays), (other, other_pays)):
            if merged != state and merged not in merges[state]:
                merges[state][merged] = paid
                num_arcs += 1
                limits.within(num_arcs, limits.MAX_ARCS, "the number of arcs")

    arcs = []
    for state, direct in enumerate(merges):
        tick(0)
        kept = dict(direct)
        for middle, first in direct.items():
            for head, second in merges[middle].items():
                if head in kept and first + second <= kept[head]:
                    del kept[head]
        arcs += [(state, head, cost) for head, cost in kept.items()]
        arcs.append((state, len(states), radii[state]))
    tail, heads, cost = np.array(arcs, np.int64).reshape(-1, 3).T
    require(not (cost % unit).any(), "the unit does not divide the cost of an arc")
    terminals = frozenset(state for state, entry in enumerate(listed) if len(entry) == 2)
    return Graph(tail, heads, cost // unit, terminals, len(states))


def _merge(one: Row, other: Row) -> Row:
    allowed = one[1] & other[1]
    return (one[0] | other[0]) & allowed, allowed
