"""Work on one ancestor graph: bound it, draw trees from it, and solve it exactly."""

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.ancestors import Ancestors
from msadh.engine.graph.branching import Search
from msadh.engine.graph.flow_mip import best_tree_on_support
from msadh.engine.graph.relaxation import FLOWING, Relaxation, Setting
from msadh.engine.graph.warm_start import WarmStart, pair_keys
from msadh.engine.matrix import Ints
from msadh.engine.proof import Argument, GraphProof, Piece
from msadh.engine.tree_search.annealing import polish
from msadh.thresholds import graph_sizes


class Attempt:
    """A *leak* is a state whose escape is used, though it is not real."""

    def __init__(self, block: Block, ancestors: Ancestors, control: Control) -> None:
        self._block, self._ancestors, self._control = block, ancestors, control
        whole, keys = ancestors.graph, ancestors.hashes
        scale = min(graph_sizes.FINEST_SCALE, (1 << 59) // block.star_cost)
        arc_keys = pair_keys(keys[whole.tail], keys[whole.head])
        # On a wide matrix one step in the graph is worth many characters.
        typical = max(block.matrix.weights.mean(), block.star_cost / block.matrix.num_rows / 30)
        self._setting = Setting(keys, arc_keys, float(typical), scale, control)
        graph = whole.simplify()
        assert graph is not None, "every state has an escape"
        self.relaxation = Relaxation(graph, self._setting)
        self.argument = Argument()
        self._is_undercut = False

    def bound(self, start: WarmStart | None) -> Work[None]:
        relaxation, block, control = self.relaxation, self._block, self._control
        for number, dual in enumerate(relaxation.rounds(start, lambda: block.cost)):
            if dual.bound > self.argument.direct_bound:
                self.argument = Argument(dual.bound, relaxation.record(dual))
                self._offer_bound(self.argument)
            rounded = relaxation.graph.arc_ids[relaxation.graph.round(relaxation.usage)]
            self._offer_tree(rounded)
            control.phase = "cost splitting"
            yield relaxation.seconds_per_round
            is_leaking = len(self.leaks()) > 0
            is_last = relaxation.has_stalled(block.cost)
            is_last |= is_leaking and number >= graph_sizes.ROUNDS_WHILE_GROWING
            is_close = dual.bound > 0.98 * block.cost
            is_promising = (is_last and is_close) or (number > 0 and not is_leaking)
            if control.tuning.annealing and is_promising:
                yield from polish(block, self._ancestors.topology_of(rounded), control)
            if is_last:
                return

    def leaks(self) -> Ints:
        return self._leaks_in(self.relaxation.graph.arc_ids[self.relaxation.usage > FLOWING])

    def _leaks_in(self, arcs: Ints) -> Ints:
        return self._ancestors.graph.tail[arcs[~self._ancestors.is_real[arcs]]]

    def close_gap(self) -> Work[Ints]:
        """Solve the graph exactly; or, once a leaking tree undercuts the best, give the leaks."""
        graph, block, control = self.relaxation.graph, self._block, self._control
        if control.tuning.flow_mip:
            usable = np.where(self._ancestors.is_real[graph.arc_ids], self.relaxation.usage, 0)
            arcs = yield from best_tree_on_support(graph, usable, control)
            if arcs is not None:
                block.routes.add("flow MIP")
                self._offer_tree(arcs)
            yield 0.0
        block.routes.add("branching")
        self._is_undercut = False
        argument, search = Argument(), Search(block, self._setting, self._offer_tree)
        for seconds in search.run(graph, self.relaxation.save(), argument):
            self._offer_bound(argument)
            yield seconds
            if self._is_undercut:
                break
        self._offer_bound(argument)
        return self._leaks_in(np.flatnonzero(search.was_used & self._is_undercut))

    def _offer_tree(self, arcs: Ints) -> None:
        ancestors = self._ancestors
        cost = int(ancestors.graph.cost[arcs].sum())
        if cost < self._block.cost:
            if ancestors.is_real[arcs].all():
                self._block.offer_tree(ancestors.topology_of(arcs), cost)
            else:
                self._is_undercut = True

    def _offer_bound(self, argument: Argument) -> None:
        ancestors, matrix = self._ancestors, self._block.matrix
        if argument.bound > self._block.bound:
            proof = GraphProof(ancestors.sources, ancestors.radius, self._setting.scale, argument)
            rows, columns = np.arange(matrix.num_rows), np.arange(matrix.width)
            self._block.offer_bound([Piece(rows, columns, argument.bound, proof)])
