"""The route for dense blocks of few rows: raise a price on each row, while no set undercuts them.

If no set of rows has a tree that costs less than their prices, all prices add up to a bound.
Testing that takes ever longer as they rise. So the rows that burden the test least rise most.
The prices are dual variables, one for each row. This bound is our own.
"""

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.matrix import Ints, unpack
from msadh.engine.proof import PriceProof
from msadh.engine.subsets.ceilings import Ceilings
from msadh.engine.subsets.contest import Digits, PriceContest
from msadh.thresholds import search_sizes

# A test aims to take this share of the time so far, on one thread. Its check takes about four times
# as long, and so less than the solve.
_SHARE_OF_TIME = 0.2
_FIRST_SECONDS = 0.004
_OVERRUN = 2
# Of the mean weight of a row's 1s.
_LONGEST_STEP = 0.02
# Prices move apart this many times as fast as they rise together.
_DRIFT = 3.0
# Ceilings hold the prices down when all of them together rise by less than this many steps.
_HELD = 1.0
_MOMENTUM = 0.5
# Securing prices, or a margin that failed, waits until the time so far has grown this much.
_PATIENCE = 1.5
# Steps shorten when the test's time swings across its aim by more than this, as a logarithm.
_SWING = 0.8
_SHORTER, _LONGER = 0.6, 1.1
# A row that is hardly to blame still counts for this share of the mean.
_LEAST_BLAME = 0.05


def prices_route(block: Block, control: Control) -> Work[None]:
    # Each binary 1 of a weight becomes a column, at first of bytes.
    num_digits = int(np.bitwise_count(block.matrix.weights).sum())
    if not control.has_room_for(2 * block.matrix.num_rows * num_digits):
        raise MemoryError
    pricing = Pricing(block, control)
    while not block.is_solved and pricing.num_too_large < search_sizes.MOST_OVERFLOWS:
        yield from pricing.improve()
        yield from pricing.secure()
        yield from pricing.widen_margin()


class Pricing:
    def __init__(self, block: Block, control: Control) -> None:
        self._block, self._control, matrix = block, control, block.matrix
        self._scale = max(1, search_sizes.PRICE_STEPS_A_ROW * matrix.num_rows // block.star_cost)
        self._matrix = Digits.of(matrix, self._scale)
        self._most: Ints = unpack(matrix.must, matrix.width) @ (matrix.weights * self._scale)
        self._prices = self._best = np.zeros(matrix.num_rows, np.int64)
        self._ceilings, self._known_cost = Ceilings(matrix.num_rows), block.star_cost
        self._step = self._longest_step = max(1.0, _LONGEST_STEP * float(self._most.mean()))
        self._drift = np.zeros(matrix.num_rows)
        self._room = 1.0
        """How much quicker than its aim the last test was, as a logarithm within ±1."""
        self._is_held, self._margin = False, int(self._longest_step)
        self._spent = self._spent_at_best = self._spent_at_failure = 0.0
        self.num_too_large = 0
        """Tests that have run out of room since the bound last rose."""

    @property
    def _aim(self) -> float:
        return _FIRST_SECONDS + _SHARE_OF_TIME * self._spent

    def improve(self) -> Work[None]:
        block, ceilings, aim = self._block, self._ceilings, self._aim
        if block.cost < self._known_cost:
            self._known_cost = block.cost
            ceilings.add(np.ones((1, len(self._most)), bool), np.array([block.cost * self._scale]))
        wanted = self._prices + self._step * (_DRIFT * self._drift + self._room)
        before, self._prices = self._prices.sum(), ceilings.fit(wanted, self._most)
        self._is_held = self._room == 1 and self._prices.sum() - before < _HELD * self._step
        self._steer((yield from self._test(self._prices, 0)), aim)
        self._spent += ceilings.seconds
        yield ceilings.seconds

    def secure(self) -> Work[None]:
        """Near the top, each rise meets new ceilings. So now and then it only stoops under them."""
        prices = self._prices
        while self._spent > _PATIENCE * self._spent_at_best:
            prices, before = self._ceilings.lowered(prices), prices
            if not self._best.sum() < prices.sum() < before.sum():
                return
            yield from self._test(prices, 0)

    def _steer(self, contest: PriceContest, aim: float) -> None:
        """All prices rise while the test is quick, and those that are least to blame rise most."""
        blame = contest.blame(self._longest_step / 2) + 1e-3
        ease = -np.log(blame + _LEAST_BLAME * blame.mean())
        self._drift += (1 - _MOMENTUM) * (ease - ease.mean() - self._drift)
        room = -1 if contest.is_too_large else float(np.clip(np.log(aim / contest.seconds), -1, 1))
        has_swung = room * self._room < 0 and abs(room - self._room) > _SWING
        self._step = min(self._step * (_SHORTER if has_swung else _LONGER), self._longest_step)
        self._room = room

    def widen_margin(self) -> Work[None]:
        """When ceilings hold the prices down, only a margin can close the rest of the gap."""
        block = self._block
        while self._is_held and self._spent > _PATIENCE * self._spent_at_failure:
            if block.is_solved:
                return
            margin = min(self._margin, (block.cost - 1) * self._scale + 1 - int(self._best.sum()))
            if (yield from self._test(self._best, margin)).has_ended:
                self._margin = 2 * margin
            else:
                self._margin, self._spent_at_failure = margin // 2 + 1, self._spent

    def _test(self, prices: Ints, margin: int) -> Work[PriceContest]:
        contest = PriceContest(self._matrix, self._most - prices, margin, self._control)
        for seconds in contest.run(_OVERRUN * self._aim):
            self._spent += seconds
            yield seconds
        self.num_too_large += contest.is_too_large
        for members, surplus in contest.undercutting:
            self._ceilings.learn(members, surplus, prices)
        if contest.has_ended and not contest.undercutting:
            if prices.sum() > self._best.sum():
                self._best, self._spent_at_best = prices, self._spent
            self._offer(contest, PriceProof(prices, self._scale, margin))
        return contest

    def _offer(self, contest: PriceContest, proof: PriceProof) -> None:
        block, surplus = self._block, contest.surplus_of_all
        bound = -(-(int(proof.prices.sum()) + surplus) // proof.scale)
        if surplus < proof.margin:
            block.offer_tree(contest.topology(), bound)
        if bound > block.bound:
            block.offer_whole_bound(bound, proof)
            block.routes.add("row prices")
            self.num_too_large = 0
