"""Decide which radii to widen, and when to narrow them all.

This is column generation by radius, and our own. An escape that is not real undercuts the true
trees, so the radii grow where the fractional tree uses one. Narrowing them to what the potentials
need sheds the arcs that early, poor solutions asked for.
"""

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.attempt import Attempt, Leaks
from msadh.engine.graph.closure import Closure
from msadh.engine.matrix import Ints
from msadh.thresholds import graph_sizes

# In median weights.
_STEP = 0.25
# A widening may always add this many arcs.
_FREE_ARCS = 8
# The budget rises while this share of the leaking flow waits, and the graph grows by less.
_WAITING = 0.1
_GROWTH = 0.1
_BUDGET_RISE = 1.3
# Narrowing shrinks the graph to about a third, but sets the last part of the gap back.
_NARROWING_GAP = 0.02
_GROWTH_BEFORE_NARROWING = 3.0


class Growth:
    """Widenings differ in price by thousands of times, and the dear ones are seldom needed. So
    each may add arcs in proportion to the flow that leaks, at a rate that rises as needed."""

    def __init__(self, block: Block, control: Control, num_anchors: int = 0) -> None:
        self._block = block
        self.closure = Closure(block.matrix, 0, control, num_anchors)
        self._budget = float(graph_sizes.FIRST_BUDGET)
        self._refused = np.zeros(0, np.int64)
        """For each stored state, the arcs that its last widening had added when it was undone."""
        by_rows = graph_sizes.UNNARROWED_ARCS_A_ROW * block.matrix.num_rows
        self._most_arcs = float(graph_sizes.UNNARROWED_ARCS + by_rows)
        """Past this the radii are narrowed. It always rises, so the graph cannot go in circles."""

    def widen(self, attempt: Attempt, leaks: Leaks) -> Work[None]:
        """Widen by part of a typical edge."""
        closure, ancestors, block = self.closure, attempt.ancestors, self._block
        matrix = block.matrix
        step = int(max(1, block.bound / matrix.num_rows / 4, _STEP * np.median(matrix.weights)))
        states, radii = ancestors.stored[leaks.states], ancestors.radius[leaks.states] + step
        flows = np.minimum(leaks.flows, 1)
        self._refused = np.pad(self._refused, (0, closure.num_states - len(self._refused)))
        if closure.num_arcs > self._most_arcs and block.bound < (1 - _NARROWING_GAP) * block.cost:
            needed = attempt.needed_radii()
            needed[leaks.states] = ancestors.radius[leaks.states]
            states = (yield from self._narrow(ancestors.stored, needed))[states]
            is_reached = closure.is_reached(states)
            states, radii, flows = states[is_reached], radii[is_reached], flows[is_reached]

        before, is_waiting = closure.num_arcs, np.ones(len(states), bool)
        while is_waiting.any():
            budgets = (self._budget * flows).astype(np.int64) + _FREE_ARCS
            asking = np.flatnonzero(is_waiting & (budgets >= 2 * self._refused[states]))
            asking = asking[np.argsort(states[asking])]
            added = yield from closure.widen(states[asking], radii[asking], budgets[asking])
            is_waiting[asking] = added > budgets[asking]
            self._refused[states[asking]] = added * is_waiting[asking]
            waiting = flows[is_waiting].sum() / flows.sum()
            if closure.num_arcs > (1 + _GROWTH) * before or waiting <= _WAITING:
                break
            self._budget *= _BUDGET_RISE
            if waiting < 1 - _WAITING:
                break

    def _narrow(self, states: Ints, radii: Ints) -> Work[Ints]:
        """Returns each state's new number."""
        kept = yield from self.closure.narrow(states, radii)
        number = np.zeros_like(self._refused)
        number[kept] = np.arange(len(kept))
        self._refused = np.pad(self._refused[kept], (0, self.closure.num_states - len(kept)))
        regrown = _GROWTH_BEFORE_NARROWING * self.closure.num_arcs
        self._most_arcs = max(regrown, (1 + 2 * _GROWTH) * self._most_arcs + _FREE_ARCS)
        return number
