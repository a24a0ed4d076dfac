"""Clade support by listing every rooted binary tree, and weighing each edge by edge.

A set of taxa is an int, and a tree is the (child, parent) sets of its edges. The edge from the
all-zero root has the parent 0.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from .matrix import Row, TooLarge, columns_of, union, weigher

Tree = tuple[tuple[int, int], ...]
Key = TypeVar("Key")
MAX_TAXA = 8


@cache
def all_trees(num_taxa: int) -> list[Tree]:
    """Each taxon in turn goes onto each edge."""
    if num_taxa > MAX_TAXA:
        raise TooLarge(f"{num_taxa} taxa have too many trees to list")
    if num_taxa == 1:
        return [((1, 0),)]
    new = 1 << num_taxa - 1
    return [graft(tree, new, child) for tree in all_trees(num_taxa - 1) for child, _ in tree]


def graft(tree: Tree, new: int, target: int) -> Tree:
    """With a new clade as the sister of one that it has. The new one's inner edges are left out."""
    edges = [(new, target | new), (target, target | new)]
    for child, parent in tree:
        is_above = child & target == target
        is_beside = parent & target == target and parent != target
        edges.append((child | new * is_above, parent | new * is_beside))
    return tuple(edges)


def prune(tree: Tree, clade: int) -> Tree:
    """Without a clade, and the fork that it hung from."""
    edges = ((child & ~clade, parent & ~clade) for child, parent in tree)
    return tuple((child, parent) for child, parent in edges if child and child != parent)


def held(rows: Sequence[Row], taxa: int) -> int:
    """The characters that some of these taxa have, and none lacks."""
    members = [rows[taxon] for taxon in columns_of(taxa)]
    return union(ones for ones, _ in members) & ~union(~allowed for _, allowed in members)


def _totals(num_taxa: int, of_edge: Callable[[int, int], float]) -> dict[Tree, float]:
    return {tree: sum(of_edge(*edge) for edge in tree) for tree in all_trees(num_taxa)}


def edge_coster(rows: Sequence[Row], weights: Sequence[int]) -> Callable[[int, int], float]:
    weigh, held_by = weigher(weights), cache(lambda taxa: held(rows, taxa))
    return cache(lambda child, parent: weigh(held_by(child) & ~held_by(parent)))


def costs(rows: Sequence[Row], weights: Sequence[int]) -> dict[Tree, float]:
    """Each tree's Camin-Sokal cost."""
    return _totals(len(rows), edge_coster(rows, weights))


class Prices(NamedTuple):
    """`gains` is by character. `sites` and `watched` are sets of characters."""

    gains: Sequence[float]
    sites: Sequence[int]
    watched: Sequence[int]
    unedited: float
    silencing: float
    dropout: float


def edge_pricer(rows: Sequence[Row], prices: Prices) -> Callable[[int, int], float]:
    """The price of an edge, by the formula in docs/reference/support-model.md."""
    held_by = cache(lambda taxa: held(rows, taxa))

    @cache
    def missed(taxa: int) -> set[int]:
        members = [rows[taxon] for taxon in columns_of(taxa)]
        return {s for s in prices.sites if all(most & s and not ones & s for ones, most in members)}

    @cache
    def of_edge(child: int, parent: int) -> float:
        size = child.bit_count()
        price = sum(prices.gains[j] for j in columns_of(held_by(child) & ~held_by(parent)))
        price += math.log(max(size - 1, 1))
        if parent:
            unedited = sum(not held_by(child) & s and s not in missed(child) for s in prices.sites)
            price += prices.unedited * unedited * math.log(parent.bit_count() / size)
            lost = (missed(child) - missed(parent)).intersection(prices.watched)
            if prices.silencing:
                price -= len(lost) * math.log(prices.silencing + prices.dropout**size)
        return price

    return of_edge


def chances_of(totals: Mapping[Key, float]) -> dict[Key, float]:
    """Each in proportion to exp(-its price)."""
    least = min(totals.values())
    weights = {key: math.exp(least - price) for key, price in totals.items()}
    whole = math.fsum(weights.values())
    return {key: weight / whole for key, weight in weights.items()}


def probabilities(rows: Sequence[Row], prices: Prices) -> dict[Tree, float]:
    """Each tree's probability, if every call is right."""
    return chances_of(_totals(len(rows), edge_pricer(rows, prices)))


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


def transfer(chances: Mapping[Tree, float], taxa: int) -> float:
    """The transfer support of two or more taxa. A single taxon is a clade of every tree."""
    distances = (p * min((c ^ taxa).bit_count() for c, _ in tree) for tree, p in chances.items())
    return 1 - math.fsum(distances) / (taxa.bit_count() - 1)
