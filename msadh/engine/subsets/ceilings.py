"""Sets of rows whose trees are known. Their rows' prices must not add up to more.

These are the constraints of a linear program whose dual variables are the prices. They are
generated as tests find them violated, and forgotten when they have long been slack.
"""

import numpy as np
from numpy.typing import NDArray

from msadh.engine.graph.keys import firsts
from msadh.engine.kernels.projection import project
from msadh.engine.matrix import Ints, Reals, Rows, unpack
from msadh.thresholds import search_sizes

_SECONDS_PER_ENTRY = 1e-9


class Ceilings:
    def __init__(self, num_rows: int) -> None:
        self._members = np.zeros((0, num_rows), bool)
        self._costs, self._pulls = np.zeros(0, np.int64), np.zeros(0)
        self._idle = np.zeros(0, np.int64)

    @property
    def seconds(self) -> float:
        entries = (
            search_sizes.PROJECTION_SWEEPS * np.count_nonzero(self._members)
            + 5 * self._members.size
        )
        return 3e-4 + _SECONDS_PER_ENTRY * entries

    def add(self, members: NDArray[np.bool_], costs: Ints) -> None:
        self._members = np.vstack([self._members, members])
        self._costs = np.append(self._costs, costs)
        self._pulls = np.pad(self._pulls, (0, len(costs)))
        self._idle = np.pad(self._idle, (0, len(costs)))

    def learn(self, members: Rows, surplus: Ints, prices: Ints) -> None:
        """For each row, the set that undercuts most among those that have it."""
        worst = np.argsort(surplus, kind="stable")[: search_sizes.MOST_UNDERCUTTING]
        has = unpack(members[worst], len(prices)).astype(bool)
        chosen = np.unique(has.argmax(axis=0))
        self.add(has[chosen], has[chosen] @ prices + surplus[worst[chosen]])

    def fit(self, wanted: Reals, most: Ints) -> Ints:
        """Whole prices near the wanted ones, under every ceiling."""
        self._idle = np.where(self._pulls > 0, 0, self._idle + 1)
        kept = self._idle <= search_sizes.IDLE_CEILING_ROUNDS
        self._members, self._costs = self._members[kept], self._costs[kept]
        self._pulls, self._idle = self._pulls[kept], self._idle[kept]
        sets, rows = (half.copy() for half in np.nonzero(self._members))
        first, wanted = firsts(sets, len(self._costs)), np.minimum(wanted, most)
        costs = self._costs.astype(float)
        project(wanted, first, rows, costs, self._pulls, search_sizes.PROJECTION_SWEEPS)
        return self.lowered(np.clip(wanted.astype(np.int64), 0, most))

    def lowered(self, prices: Ints) -> Ints:
        """The rows of a set that pays too much share the excess."""
        while len(over := np.flatnonzero((excess := self._members @ prices - self._costs) > 0)):
            paying = self._members[over] & (prices > 0)
            each = -(-excess[over] // paying.sum(axis=1))
            prices = np.maximum(prices - (paying * each[:, None]).max(axis=0), 0)
        return prices
