"""Trees and true entries when calls may be wrong, by listing every true column of every site.

Given the tree the sites are independent, so each is summed over by itself, edge by edge.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from .clade_support import Prices, Tree, chances_of, edge_pricer
from .matrix import Row, columns_of

MISSING = -1


class WrongCalls(NamedTuple):
    rate: float
    lost_share: float

    def price(self, site: int, call: int) -> float:
        """Of a wrong call that reads as this character of a site, or as 0 for unedited."""
        share = (1 - self.lost_share) / site.bit_count() if call else self.lost_share
        return -math.log(self.rate / (1 - self.rate) * share)


def call_at(row: Row, site: int) -> int:
    """The site's character that a row has; 0 if it is unedited; or `MISSING`."""
    ones, most = row
    return ones & site or (MISSING if most & site else 0)


def num_columns(rows: Sequence[Row], site: int) -> int:
    return (site.bit_count() + 1) ** sum(call_at(row, site) != MISSING for row in rows)


class _TrueColumns:
    """All the true columns of one site."""

    def __init__(self, rows: Sequence[Row], site: int, prices: Prices, wrong: WrongCalls) -> None:
        calls, self._prices = [call_at(row, site) for row in rows], prices
        self.edits = list(columns_of(site))
        # A state is 0, an edit's number from 1, or missing.
        self.states = [0, *(1 << edit for edit in self.edits)]
        choices = [[MISSING] if call == MISSING else range(len(self.states)) for call in calls]
        self.table = np.array(list(product(*choices)))
        called = [call if call == MISSING else self.states.index(call) for call in calls]
        self._wrong = (self.table != called) @ [wrong.price(site, call) for call in calls]
        self._state, self._edge = cache(self._find_state), cache(self._price_edge)

    def _find_state(self, taxa: int) -> np.ndarray:
        entries = self.table[:, list(columns_of(taxa))]
        highest = entries.max(1)
        is_shared = ((entries == highest[:, None]) | (entries == MISSING)).all(1)
        return np.where(is_shared, highest, 0)

    def _price_edge(self, child: int, parent: int) -> np.ndarray:
        state, above = self._state(child), self._state(parent) if parent else 0
        gains = np.array([0, *(self._prices.gains[edit] for edit in self.edits), 0])
        length = math.log(parent.bit_count() / child.bit_count()) if parent else 0
        return gains[state] * (state != above) + self._prices.unedited * length * (state == 0)

    def log_weights(self, tree: Tree) -> np.ndarray:
        return -self._wrong - sum(self._edge(*edge) for edge in tree)


def posterior(
    rows: Sequence[Row], prices: Prices, wrong: WrongCalls, trees: Sequence[Tree]
) -> tuple[dict[Tree, float], dict[tuple[int, int, int], float]]:
    """Among these trees, each one's probability; and that of each (taxon, site, true state)."""
    others = edge_pricer(rows, prices._replace(gains=[0.0] * len(prices.gains), unedited=0.0))
    totals = np.array([sum(others(*edge) for edge in tree) for tree in trees])
    sites = {site: _TrueColumns(rows, site, prices, wrong) for site in prices.sites}
    given_tree = {}
    for site, columns in sites.items():
        logs = np.array([columns.log_weights(tree) for tree in trees])
        weights = np.exp(logs - logs.max(1, keepdims=True))
        totals -= logs.max(1) + np.log(weights.sum(1))
        given_tree[site] = weights / weights.sum(1, keepdims=True)
    chances = chances_of(dict(zip(trees, totals.tolist(), strict=True)))
    entries = {}
    for site, columns in sites.items():
        of_column = np.array(list(chances.values())) @ given_tree[site]
        for taxon, (number, state) in product(range(len(rows)), enumerate(columns.states)):
            entries[taxon, site, state] = float(of_column @ (columns.table[:, taxon] == number))
    return chances, entries
