"""Work on one ancestor graph: bound it, draw trees from it, and solve it exactly.

Rounds of the Lagrangian dual (Wong 1984) raise the bound, and rounding their flows proposes trees.
Flow through an escape that is not real shows where the graph must grow. With little of that left,
branch and bound proves one cutoff after another.
"""

import math
from typing import NamedTuple

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.ancestors import Ancestors
from msadh.engine.graph.branching import Search, is_shrinking
from msadh.engine.graph.duals import Dual
from msadh.engine.graph.flow_mip import best_tree_on_support
from msadh.engine.graph.relaxation import Relaxation, Setting
from msadh.engine.graph.warm_start import WarmStart, pair_keys
from msadh.engine.matrix import Ints, Reals
from msadh.engine.proof import Argument, GraphProof
from msadh.engine.tree_search.annealing import polish
from msadh.thresholds import graph_sizes

# Less flow than this through an escape is noise.
_TRICKLE = 0.001
_FEW_LEAKS = 10.0
_ROUNDS_FOR_CUTS = 3
# In typical weights.
_FIRST_STRIDE = 0.1


class Leaks(NamedTuple):
    """States whose escapes are used, though they are not real."""

    states: Ints
    flows: Reals


class Attempt:
    def __init__(
        self, block: Block, ancestors: Ancestors, start: WarmStart | None, control: Control
    ) -> None:
        self._block, self.ancestors, self._control = block, ancestors, control
        whole, hashes = ancestors.graph, ancestors.hashes
        arc_hashes = pair_keys(hashes[whole.tail], hashes[whole.head])
        # On a wide matrix one step in the graph is worth many characters.
        typical = max(block.matrix.weights.mean(), block.star_cost / block.matrix.num_rows / 30)
        self._setting = Setting(hashes, arc_hashes, float(typical), block.scale, control)
        graph = whole.simplify()
        assert graph is not None, "every state has an escape"
        self.relaxation = Relaxation(graph, self._setting, start)
        self.dual: Dual
        self._cutoff = block.cost
        self._undercutting: Ints | None = None
        """The arcs of a tree that leaks, and is cheaper than the cutoff."""

    def bound(self, is_thorough: bool, tolerated: float) -> Work[None]:
        """Raise the bound until it stalls, or for a few rounds if the graph has to grow anyway.

        A thorough turn also looks for cuts and trees where more than the tolerated flow leaks.
        """
        relaxation, block, control = self.relaxation, self._block, self._control
        for number, dual in enumerate(relaxation.rounds(lambda: block.cost, is_root=True)):
            self.dual, control.phase = dual, "cost splitting"
            if dual.bound > block.bound:
                self._offer_bound(Argument(dual.bound, dual.record() if control.certify else None))
            yield relaxation.seconds
            leaking = self.leaks().flows.sum()
            gap = (block.cost - dual.total / dual.scale) / self._setting.typical_weight
            is_close = is_thorough and dual.bound > 0.99 * block.cost
            # Cuts are for the gap that would be left if nothing leaked.
            more = _ROUNDS_FOR_CUTS if is_close and leaking < min(gap / 2, _FEW_LEAKS) else 0
            is_last = leaking > tolerated and number >= graph_sizes.ROUNDS_WHILE_GROWING + more
            if (is_last and is_close) or (leaking <= tolerated and number % 2 == 0):
                rounded = relaxation.graph.arc_ids[relaxation.graph.round(relaxation.usage)]
                self._offer_tree(rounded)
                yield from self._polish(rounded) if number else (0.0,)
            if is_last or (leaking <= tolerated and number > 4 and is_shrinking(dual, block.cost)):
                return

    def _polish(self, arcs: Ints) -> Work[None]:
        if self._control.tuning.annealing:
            yield from polish(self._block, self.ancestors.topology_of(arcs), self._control)
        yield 0.0

    def leaks(self) -> Leaks:
        return self._leaks_in(self.relaxation.graph.arc_ids, self.relaxation.usage)

    def _leaks_in(self, arcs: Ints, usage: Reals) -> Leaks:
        is_leak = (usage > _TRICKLE) & ~self.ancestors.is_real[arcs]
        return Leaks(self.ancestors.graph.tail[arcs[is_leak]], usage[is_leak])

    def needed_radii(self) -> Ints:
        """The radii that the present potentials fit within."""
        needed, noise = np.zeros_like(self.ancestors.radius), 0.05
        needed[self.relaxation.graph.state_ids[:-1]] = np.ceil(self.dual.state_potentials() - noise)
        return np.clip(needed, 0, self.ancestors.radius)

    def close_gap(self) -> Work[Leaks | None]:
        """Prove ever higher bounds, as a low cutoff rules out far more arcs. Gives the leaks that
        stand in the way, or None when nothing more can be done."""
        graph, block, control = self.relaxation.graph, self._block, self._control
        if control.tuning.flow_mip:
            usable = np.where(self.ancestors.is_real[graph.arc_ids], self.relaxation.usage, 0)
            arcs = yield from best_tree_on_support(graph, usable, control)
            if arcs is not None:
                block.routes.add("flow MIP")
                self._offer_tree(arcs)
            yield 0.0
        block.routes.add("branching")
        stride = math.ceil(_FIRST_STRIDE * self._setting.typical_weight)
        searched = 0
        while not block.is_solved:
            goal = max(block.bound, searched) + stride
            self._cutoff = goal if goal + stride // 2 < block.cost else block.cost
            self._undercutting = None
            argument, search = Argument(), Search(block, self._setting, self._offer_tree)
            for seconds in search.run(graph, self.relaxation.save(), self._cutoff, argument):
                self._offer_searched(argument, search)
                yield seconds
                if self._undercutting is not None:
                    break
            self._offer_searched(argument, search)
            leaks = self._leaks_in(self.ancestors.graph.arc_ids, search.usage)
            if self._undercutting is not None:
                yield from self._polish(self._undercutting)
                return leaks
            searched = max(block.bound, argument.bound)
            if searched < min(self._cutoff, block.cost):
                return None
            if leaks.flows.sum() > 1:
                return leaks
            stride += stride // 2
        return None

    def _offer_tree(self, arcs: Ints) -> None:
        ancestors = self.ancestors
        cost = int(ancestors.graph.cost[arcs].sum())
        if cost < self._block.cost and ancestors.is_real[arcs].all():
            self._block.offer_tree(ancestors.topology_of(arcs), cost)
        elif cost < min(self._cutoff, self._block.cost):
            self._undercutting = arcs

    def _offer_searched(self, argument: Argument, search: Search) -> None:
        """Only the optimum is worth reporting beside a certificate that falls short of it."""
        if not search.has_lost_steps or argument.bound >= self._block.cost:
            self._offer_bound(argument)

    def _offer_bound(self, argument: Argument) -> None:
        ancestors = self.ancestors
        if argument.bound > self._block.bound:
            proof = GraphProof(ancestors.sources, ancestors.radius, self._setting.scale, argument)
            self._block.offer_whole_bound(argument.bound, proof)
