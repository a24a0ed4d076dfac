"""Build a block's ancestor graph from its listed states, and check that none is missing."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from . import limits
from .errors import Refuted, expect, require
from .sets import Ints, Row, Scales


class Graph(NamedTuple):
    """Arcs are sorted by tail and lead to higher numbers. The sink follows the last state."""

    tail: Ints
    head: Ints
    cost: Ints
    terminals: frozenset[int]
    sink: int


def build(rows: dict[int, Row], weights: list[int], listed: list[list[int]], unit: int) -> Graph:
    """`rows` has every taxon that is listed. Listed radii and the arcs' costs are in units."""
    number_of: dict[Row, int] = {}
    states: list[Row] = []
    for number, entry in enumerate(listed):
        expect(len(entry) in (2, 3), f"state {number}: expected two or three integers")
        if len(entry) == 2:
            states.append(rows[entry[1]])
        else:
            are_earlier = all(0 <= source < number for source in entry[1:])
            require(are_earlier, f"state {number} is not a merge of earlier states")
            states.append(_merge(states[entry[1]], states[entry[2]]))
        require(states[number] not in number_of, f"state {number} is listed twice")
        number_of[states[number]] = number
    radii = [entry[0] * unit for entry in listed]

    # For each state, the cost of its arc to each state that it can merge into.
    merges: list[dict[int, int]] = [{} for _ in states]
    num_arcs = 0
    for later, partners in enumerate(_partners(states, radii, weights)):
        for earlier, earlier_pays, later_pays in partners:
            merged = number_of.get(_merge(states[earlier], states[later]), -1)
            if merged < later:
                raise Refuted(f"incomplete graph: no merge of states {earlier} and {later} follows")
            num_arcs += merged not in merges[earlier]
            merges[earlier][merged] = earlier_pays
            if merged != later:
                merges[later][merged] = later_pays
        num_arcs += len(merges[later])
        limits.within(num_arcs, limits.MAX_ARCS, "the number of arcs")

    arcs = []
    for state, direct in enumerate(merges):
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


def _partners(
    states: list[Row], radii: list[int], weights: list[int]
) -> Iterator[list[tuple[int, int, int]]]:
    """For each state, its earlier partners, what each pays to join it, and what it pays."""
    scales = Scales(weights)
    must = scales.pack([state[0] for state in states])
    forbidden_by_word = (~scales.pack([state[1] for state in states])).T.copy()
    for number, weight in enumerate(scales.weigh(must).tolist()):
        require(0 <= radii[number] <= weight, f"state {number}: its radius is out of range")
    radius_of = np.array(radii, np.int64)
    for number, (words, radius) in enumerate(zip(must, radii, strict=True)):
        # Narrow the earlier states to those that this one pays less than its radius to join.
        near = np.arange(number if radius else 0)
        paid = np.zeros(len(near), np.int64)
        for word in np.flatnonzero(words).tolist():
            lost = np.bitwise_count(forbidden_by_word[word].take(near) & words[word])
            paid += lost * scales.word_weights[word]
            kept = np.flatnonzero(paid < radius)
            near, paid = near.take(kept), paid.take(kept)
        asked = scales.weigh(must.take(near, axis=0) & forbidden_by_word[:, number])
        found = np.stack([near, asked, paid], axis=1)[asked < radius_of[near]].tolist()
        yield [entry for entry in found if states[entry[0]][0] & states[number][0]]
