"""Drive the primal-dual kernel: threads, restarts, and the balance of the two step sizes."""

from functools import partial

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.lanes import Lanes
from msadh.engine.kernels import primal_dual
from msadh.engine.matrix import Ints, Reals
from msadh.thresholds import graph_sizes

_SECONDS_PER_LANE = 3e-9
_FIRST_BALANCE = 3.0
_BUSY_PASSES = 3
_REBALANCING = 0.1


class Iteration:
    """Costs and potentials are in units of a typical weight."""

    def __init__(self, lanes: Lanes, cost: Reals, control: Control) -> None:
        self._layout, self._control = lanes.layout, control
        first_arc, first_slot, _, slot_above, own_slots = lanes.layout
        slots, threads = len(lanes.owner) + 1, lanes.count // graph_sizes.LANES_PER_THREAD
        threads = max(1, min(control.threads, threads))
        effort = lanes.count + 3 * len(cost) + slots
        self.seconds_per_round = (
            3e-4 + graph_sizes.STEPS_PER_ROUND * _SECONDS_PER_LANE * effort / threads
        )

        degree = np.bincount(slot_above, minlength=slots)[:-1] + np.diff(first_arc)[lanes.state]
        self.point = primal_dual.Iterate(
            cost=cost,
            supply=np.bincount(own_slots, minlength=slots).astype(float),
            tail_slot=first_slot[lanes.graph.tail],
            potential_step=1 / degree,
            flow=np.zeros(lanes.count),
            flow_anchor=np.zeros(lanes.count),
            potential=np.zeros(slots),
            potential_anchor=np.zeros(slots),
            share=np.zeros(lanes.count),
            usage=np.zeros(len(cost)),
            is_busy=np.ones(len(cost), bool),
            # The padding keeps two threads off one cache line.
            inflow=np.zeros((threads, slots + 8)),
        )
        self._pace = np.ones(threads)
        self._cuts = self._share_out()
        self.balance = _FIRST_BALANCE
        self._age, self._steps = -1, 0
        self._first_move = self._last_move = 0.0

    def run_round(self) -> None:
        """Restart by the usual rules: the steps have shrunk enough, stopped shrinking, or aged."""
        if self._age < 0:
            self._step(1)
            self._first_move = self._last_move = self._step(1)
        move = self._step(graph_sizes.STEPS_PER_ROUND)
        has_turned = self._last_move < move < 0.8 * self._first_move
        if move < 0.2 * self._first_move or has_turned or self._age > 0.36 * self._steps:
            self._restart()
        self._last_move, self._cuts = move, self._share_out()

    def _share_out(self) -> Ints:
        """Cut the states to suit each thread's pace. An arc with flow takes several passes."""
        layout, threads = self._layout, len(self.point.inflow)
        if threads == 1:
            return np.array([0, len(layout.first_arc) - 2])
        by_arc = (np.diff(layout.first_lane) + 3) * (1 + _BUSY_PASSES * self.point.is_busy)
        effort = np.concatenate([[0], np.cumsum(by_arc)])[layout.first_arc[:-1]]
        pace = np.concatenate([[0], np.cumsum(self._pace)])
        return np.searchsorted(effort, (pace / pace[-1] * effort[-1]).astype(np.int64))

    def _step(self, steps: int) -> float:
        arrivals, most_bids = np.zeros(1, np.int64), len(self._layout.own_slots) + 8
        common = self._layout, self.point, self.balance, self._age, steps, self._cuts
        tasks = [
            partial(primal_dual.take_steps, *common, thread, arrivals, np.empty(most_bids))
            for thread in range(len(self._cuts) - 1)
        ]
        self._age += steps
        self._steps += steps
        moved, times_last = np.array(self._control.in_parallel(tasks)).T
        lateness = (times_last - times_last.mean()) / graph_sizes.STEPS_PER_ROUND
        self._pace = np.clip(self._pace * (1 - _REBALANCING * lateness), 0.4, 2.5)
        # Single precision hides the order of this sum, which varies with the pace.
        return float(np.float32(moved.sum() ** 0.5))

    def _restart(self) -> None:
        """Anchor afresh, and lengthen the steps of the side that had further to go."""
        point = self.point
        primal = 2 * np.square(point.flow - point.flow_anchor).sum()
        dual = (
            np.square(point.potential - point.potential_anchor)[:-1] / point.potential_step
        ).sum()
        if min(primal, dual) > 1e-20:
            self.balance = min(max(self.balance**0.7 * (dual / primal) ** 0.15, 0.01), 100.0)
        self._age = -1
