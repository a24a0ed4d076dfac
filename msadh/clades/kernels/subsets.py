"""Sum over all binary trees, or count the cheapest, by recurrences on the sets of taxa.

The *inside* of a set is about the trees on it, and is filled in from small sets to large. The
*outside* is about the rest of a tree that has the set as a clade, and goes the other way. A set is
split once for each part that holds its lowest taxon. Each kernel takes a range of sets.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from msadh.clades.kernels.forks import (
    ONE,
    Model,
    States,
    count_sites,
    counts_of,
    fork_price,
    join,
)
from msadh.engine.kernels.jit import helper, kernel, lowest_bit
from msadh.engine.matrix import Ints, IntTable, Reals, RealTable, Rows

# Rounding in a sum of doubles is larger than what clades this unlikely could pass on.
_NEGLIGIBLE = 1e-18


class Sums(NamedTuple):
    edits: Rows
    """The characters that some taxon of the set has, and none lacks."""
    prices: Reals
    counts: IntTable
    inside: Reals
    """ln of the total weight of the trees on the set."""
    support: Reals
    sisters: RealTable
    """For each taxon, the support for each set as its sister."""


class Optima(NamedTuple):
    edits: Rows
    weights: Ints
    inside: Ints
    """The most that the forks of a tree on the set save."""
    inside_ways: Ints
    outside: Ints
    outside_ways: Ints
    sisters: RealTable
    """For each taxon, the number of optimal trees with each set as its sister."""


@helper
def _shared(edits: Rows, values: Any, whole: Any, left: int, right: int) -> Any:
    """The value of the edits that two sets share, given that of their union's edits."""
    for word in range(edits.shape[1]):
        unshared = edits[left | right, word] & ~(edits[left, word] & edits[right, word])
        while unshared:
            whole -= values[word * 64 + lowest_bit(unshared)]
            unshared &= unshared - ONE
    return whole


@helper
def _whole(edits: Rows, values: Any, taxa: int) -> Any:
    """The value of a set's edits, none of which the empty set shares."""
    return -_shared(edits, values, 0, taxa, 0)


@kernel
def count_subsets(model: Model, states: States, counts: IntTable) -> None:
    """`states` holds the single taxa already."""
    for taxa in range(1, len(states)):
        rest = taxa & (taxa - 1)
        if rest:
            join(states, np.uint64(taxa), np.uint64(rest), np.uint64(taxa ^ rest))
        count_sites(model, states, counts, np.uint64(taxa), counts[rest, 0] + 1)


@helper
def _log_weight(model: Model, sums: Sums, whole: float, left: int, right: int) -> float:
    """Of all trees whose top fork has these two sides."""
    counts, taxa = sums.counts, left | right
    one, other = counts_of(counts, np.uint64(left)), counts_of(counts, np.uint64(right))
    price = fork_price(model, one, other, counts_of(counts, np.uint64(taxa)))
    saved = _shared(sums.edits, sums.prices, whole, left, right)
    return sums.inside[left] + sums.inside[right] + saved - price


@kernel
def sum_inside(model: Model, sums: Sums, start: int, stop: int) -> None:
    for taxa in range(start, stop):
        right = rest = taxa & (taxa - 1)
        most, total, whole = -math.inf, 0.0, _whole(sums.edits, sums.prices, taxa)
        while right:
            weight = _log_weight(model, sums, whole, taxa ^ right, right)
            if weight > most:
                most, total = weight, total * math.exp(most - weight)
            total += math.exp(weight - most)
            right = (right - 1) & rest
        sums.inside[taxa] = most + math.log(total) if rest else 0.0


@kernel
def weigh_splits(model: Model, sums: Sums, taxa: int, rights: Ints, weights: Reals) -> None:
    """List one side of each top fork on a set, with its share of the trees on the set."""
    right = rest = taxa & (taxa - 1)
    whole = _whole(sums.edits, sums.prices, taxa)
    for i in range(len(rights)):
        weight = _log_weight(model, sums, whole, taxa ^ right, right)
        rights[i], weights[i] = right, math.exp(weight - sums.inside[taxa])
        right = (right - 1) & rest


@helper
def _credit_sisters(sisters: RealTable, left: int, right: int, amount: float) -> None:
    if not left & (left - 1):
        sisters[lowest_bit(np.uint64(left)), right] += amount
    if not right & (right - 1):
        sisters[lowest_bit(np.uint64(right)), left] += amount


@kernel
def sum_outside(model: Model, sums: Sums, start: int, stop: int) -> None:
    """Pass each set's support on to the two sides of its splits."""
    for taxa in range(stop - 1, start - 1, -1):
        right = rest = taxa & (taxa - 1)
        whole = _whole(sums.edits, sums.prices, taxa)
        while right and sums.support[taxa] > _NEGLIGIBLE:
            left = taxa ^ right
            share = math.exp(_log_weight(model, sums, whole, left, right) - sums.inside[taxa])
            sums.support[left] += share * sums.support[taxa]
            sums.support[right] += share * sums.support[taxa]
            _credit_sisters(sums.sisters, left, right, share * sums.support[taxa])
            right = (right - 1) & rest


@helper
def _offer(best: Ints, ways: Ints, taxa: int, saving: int, count: int) -> None:
    if saving > best[taxa]:
        best[taxa], ways[taxa] = saving, count
    elif saving == best[taxa]:
        ways[taxa] += count


@kernel
def best_inside(optima: Optima, start: int, stop: int) -> None:
    inside, ways = optima.inside, optima.inside_ways
    for taxa in range(start, stop):
        right = rest = taxa & (taxa - 1)
        inside[taxa], ways[taxa] = -1 if rest else 0, 1
        most = _whole(optima.edits, optima.weights, taxa)
        while right:
            left = taxa ^ right
            below = inside[left] + inside[right]
            if below + most >= inside[taxa]:
                saved = _shared(optima.edits, optima.weights, most, left, right)
                _offer(inside, ways, taxa, below + saved, ways[left] * ways[right])
            right = (right - 1) & rest


@kernel
def best_outside(optima: Optima, start: int, stop: int) -> None:
    inside, ways = optima.inside, optima.inside_ways
    outside, outside_ways = optima.outside, optima.outside_ways
    for taxa in range(stop - 1, start - 1, -1):
        right = rest = taxa & (taxa - 1)
        above, count = outside[taxa], outside_ways[taxa]
        most = _whole(optima.edits, optima.weights, taxa)
        while right:
            left = taxa ^ right
            if above + most >= min(outside[left] - inside[right], outside[right] - inside[left]):
                here = above + _shared(optima.edits, optima.weights, most, left, right)
                _offer(outside, outside_ways, left, here + inside[right], count * ways[right])
                _offer(outside, outside_ways, right, here + inside[left], count * ways[left])
                if here + inside[left] + inside[right] == inside[-1]:
                    trees = count * ways[left] * ways[right]
                    _credit_sisters(optima.sisters, left, right, trees)
            right = (right - 1) & rest


@kernel
def best_splits(optima: Optima, taxa: int, rights: Ints) -> int:
    """List one side of each top fork of the cheapest trees on a set, and give their number."""
    right = rest = taxa & (taxa - 1)
    count, inside, whole = 0, optima.inside, _whole(optima.edits, optima.weights, taxa)
    while right:
        left = taxa ^ right
        saved = _shared(optima.edits, optima.weights, whole, left, right)
        if inside[left] + inside[right] + saved == inside[taxa]:
            rights[count] = right
            count += 1
        right = (right - 1) & rest
    return count
