"""Clade support by listing every rooted binary tree, and weighing each edge by edge.

A set of taxa is an int, and a tree is the (child, parent) sets of its edges. The edge from the
all-zero root has the parent 0.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from .matrix import Row, TooLarge, columns_of, union, weigher

Tree = tuple[tuple[int, int], ...]
MAX_TAXA = 8


@cache
def all_trees(num_taxa: int) -> list[Tree]:
    """Each taxon in turn goes onto each edge."""
    if num_taxa > MAX_TAXA:
        raise TooLarge(f"{num_taxa} taxa have too many trees to list")
    if num_taxa == 1:
        return [((1, 0),)]
    new = 1 << num_taxa - 1

    def onto(tree: Tree, target: int) -> Tree:
        edges = [(new, target | new), (target, target | new)]
        for child, parent in tree:
            is_above = child & target == target
            is_beside = parent & target == target and parent != target
            edges.append((child | new * is_above, parent | new * is_beside))
        return tuple(edges)

    return [onto(tree, child) for tree in all_trees(num_taxa - 1) for child, _ in tree]


def _held(rows: Sequence[Row], taxa: int) -> int:
    """The characters that some of these taxa have, and none lacks."""
    members = [rows[taxon] for taxon in columns_of(taxa)]
    return union(ones for ones, _ in members) & ~union(~allowed for _, allowed in members)


def _totals(num_taxa: int, of_edge: Callable[[int, int], float]) -> dict[Tree, float]:
    of_edge = cache(of_edge)
    return {tree: sum(of_edge(*edge) for edge in tree) for tree in all_trees(num_taxa)}


def costs(rows: Sequence[Row], weights: Sequence[int]) -> dict[Tree, float]:
    """Each tree's Camin-Sokal cost."""
    weigh = weigher(weights)
    return _totals(len(rows), lambda child, up: weigh(_held(rows, child) & ~_held(rows, up)))


class Prices(NamedTuple):
    """`gains` is by character. `sites` and `watched` are sets of characters."""

    gains: Sequence[float]
    sites: Sequence[int]
    watched: Sequence[int]
    unedited: float
    silencing: float
    dropout: float


def probabilities(rows: Sequence[Row], prices: Prices) -> dict[Tree, float]:
    """Each tree's probability, by the formula in docs/guides/support.md."""

    def misses(taxa: int, site: int) -> bool:
        return all(not rows[t][0] & site and rows[t][1] & site for t in columns_of(taxa))

    def of_edge(child: int, parent: int) -> float:
        size, held = child.bit_count(), _held(rows, child)
        price = sum(prices.gains[j] for j in columns_of(held & ~_held(rows, parent)))
        price += math.log(max(size - 1, 1))
        if parent:
            unedited = sum(not held & site and not misses(child, site) for site in prices.sites)
            price += prices.unedited * unedited * math.log(parent.bit_count() / size)
            lost = sum(misses(child, s) and not misses(parent, s) for s in prices.watched)
            if prices.silencing:
                price -= lost * math.log(prices.silencing + prices.dropout**size)
        return price

    totals = _totals(len(rows), of_edge)
    least = min(totals.values())
    weights = {tree: math.exp(least - price) for tree, price in totals.items()}
    whole = math.fsum(weights.values())
    return {tree: weight / whole for tree, weight in weights.items()}


def shares(chances: Mapping[Tree, float]) -> dict[int, float]:
    """For each set of taxa, the chance that it is a clade."""
    support: dict[int, float] = defaultdict(float)
    for tree, chance in chances.items():
        for child, _ in tree:
            support[child] += chance
    return support


def sisters(chances: Mapping[Tree, float], taxon: int) -> dict[int, float]:
    """For each set of taxa, the chance that it is this taxon's sister."""
    found: dict[int, float] = defaultdict(float)
    for tree, chance in chances.items():
        found[dict(tree)[1 << taxon] ^ 1 << taxon] += chance
    return found
