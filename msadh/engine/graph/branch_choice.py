"""Choose the state to branch on.

Most fractional states are ties, and branching on one gains nothing. So the choice, which is our
own, goes to states where rounding loses cost, and learns from what earlier branches gained.
"""

import numpy as np

from msadh.engine.graph.digraph import Digraph
from msadh.engine.kernels import paths
from msadh.engine.matrix import Ints, Reals

_SETTLED = 0.03
# The share of the gap that an untried branch is hoped to close.
_HOPE = 0.3
_NOTHING = 0.03


class Chooser:
    """Most fractional states are mere ties. Prefer those in a region where rounding loses cost,
    and those whose branches have raised the bound before."""

    def __init__(self) -> None:
        self._gains: dict[int, list[float]] = {}
        self.misled = 1
        """How many branches in a row have gained next to nothing, as one on a tie does."""

    def learn(self, state_id: int, share_of_gap: float) -> None:
        self.misled = self.misled + 1 if share_of_gap < _NOTHING else 0
        self._gains.setdefault(state_id, []).append(min(max(share_of_gap, 0.0), 1.0))

    def choose(self, graph: Digraph, usage: Reals) -> int:
        size = graph.sink + 1
        used = np.minimum(np.bincount(graph.tail, usage, size), 1)
        doubt = used * (1 - used) + 1e-6
        score = doubt * _regrets(graph, usage, used) * (np.bincount(graph.head, usage, size) + 1e-3)
        score[graph.is_terminal] = score[graph.sink] = -1
        candidates = np.argsort(-score, kind="stable")[:30]
        record = [self._gains.get(state_id) for state_id in graph.state_ids[candidates].tolist()]
        promise = [_HOPE if gains is None else 0.01 + sum(gains) / len(gains) for gains in record]
        return int(candidates[np.argmax(score[candidates] * promise)])


def _regrets(graph: Digraph, usage: Reals, used: Reals) -> Reals:
    """For each state, what rounding loses in its region of the fractional tree, relatively."""
    is_joining = (usage > _SETTLED) & (used[graph.head] < 1 - _SETTLED) & (graph.head != graph.sink)
    region: Ints = np.arange(graph.sink + 1)
    paths.join_parts(graph.tail[is_joining], graph.head[is_joining], region)
    change = -usage
    change[graph.round(usage)] += 1
    regret = np.bincount(region[graph.tail], change * graph.cost, len(region))
    return np.maximum(regret / max(regret.max(), 1e-9), 0)[region] + 0.02
