"""Build a block's ancestor graph from its listed states, and check that none is missing."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.certificate.document import Malformed, require

# States times characters: the checker holds a byte for each.
MAX_ENTRIES = 1 << 32


class Graph(NamedTuple):
    """Arcs are sorted by tail and lead to higher numbers. The sink follows the last state."""

    tail: NDArray[np.int64]
    head: NDArray[np.int64]
    cost: NDArray[np.int64]
    terminals: frozenset[int]
    sink: int


def to_flags(bits: int, width: int) -> NDArray[np.bool_]:
    data = bits.to_bytes((max(width, bits.bit_length()) + 7) // 8, "little")
    return np.unpackbits(np.frombuffer(data, np.uint8), count=width, bitorder="little").view(bool)


def _to_bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _merge(one: tuple[int, int], other: tuple[int, int]) -> tuple[int, int]:
    allowed = one[1] & other[1]
    return (one[0] | other[0]) & allowed, allowed


def build(
    must: NDArray[np.bool_], allowed: NDArray[np.bool_], weights: list[int], listed: list[list[int]]
) -> Graph:
    """`must` and `allowed` have a row for each listed state that is a taxon, in order."""
    if len(listed) * len(weights) > MAX_ENTRIES:
        raise Malformed("states times characters is past the limit, 2^32")
    taxa = zip(map(_to_bits, must), map(_to_bits, allowed), strict=True)
    states: list[tuple[int, int]] = []
    for entry in listed:
        if len(entry) not in (2, 3):
            raise Malformed(f"state {len(states)}: expected two or three integers")
        if len(entry) == 2:
            states.append(next(taxa))
        else:
            are_earlier = all(0 <= source < len(states) for source in entry[1:])
            require(are_earlier, f"state {len(states)} is not a merge of earlier states")
            states.append(_merge(states[entry[1]], states[entry[2]]))
    radii = [entry[0] for entry in listed]
    merges = _find_merges(states, radii, weights)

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
    terminals = frozenset(state for state, entry in enumerate(listed) if len(entry) == 2)
    return Graph(tail, heads, cost, terminals, len(states))


def _find_merges(
    states: list[tuple[int, int]], radii: list[int], weights: list[int]
) -> list[dict[int, int]]:
    """For each state, the cost of its arc to each state that it can merge into."""
    width, weight_array = len(weights), np.array(weights, np.int64)

    @lru_cache(maxsize=1 << 16)
    def weigh(bits: int) -> int:
        return int(weight_array[to_flags(bits, width)].sum())

    number_of = {state: number for number, state in enumerate(states)}
    require(len(number_of) == len(states), "a state is listed twice")
    forbids = np.zeros((width, len(states)), bool)
    for number, (_, allowed) in enumerate(states):
        forbids[:, number] = ~to_flags(allowed, width)
    most_forbidden_first = np.argsort(-forbids.sum(axis=1))

    merges: list[dict[int, int]] = [{} for _ in states]
    for number, (must, allowed) in enumerate(states):
        radius = radii[number]
        require(0 <= radius <= weigh(must), f"state {number}: its radius is not within its weight")
        # Narrow the earlier states to those that this one pays less than its radius to join.
        near = np.arange(number if radius else 0)
        paid = np.zeros(len(near), np.int64)
        for character in most_forbidden_first[to_flags(must, width)[most_forbidden_first]]:
            paid = paid + weight_array[character] * forbids[character, near]
            near, paid = near[paid < radius], paid[paid < radius]
        for other, cost in zip(near.tolist(), paid.tolist(), strict=True):
            others_must = states[other][0]
            if must & others_must and (others_cost := weigh(others_must & ~allowed)) < radii[other]:
                merged = number_of.get(_merge(states[number], states[other]), -1)
                if merged < number:
                    require(
                        False, f"incomplete graph: no merge of states {other} and {number} follows"
                    )
                merges[other][merged] = others_cost
                if merged != number:
                    merges[number][merged] = cost
    return merges
