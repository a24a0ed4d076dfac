"""The route for many rows: build or grow the ancestor graph, bound it, and close the gap."""

import math

import numpy as np

from msadh.engine.ancestors import Ancestors, Radii, build_ancestors
from msadh.engine.annealing import polish
from msadh.engine.block import Block
from msadh.engine.branching import Search, has_stalled
from msadh.engine.control import Control, Work
from msadh.engine.flow_mip import best_tree_on_support
from msadh.engine.matrix import Ints
from msadh.engine.proof import Claim, GraphProof, Piece
from msadh.engine.splitting import Relaxation, Setting, WarmStart, pair_keys, _e

_FINEST_SCALE = 1 << 24
_FLOWING = 0.02
# Rounds of cost splitting on a graph that will be grown again anyway.
_ROUNDS_WHILE_GROWING = int(_e("RG", 4))
DEBUG = _e("DEBUG", 0)
import time


def graph_route(block: Block, control: Control) -> Work[None]:
    matrix = block.matrix
    block.routes.add("graph")
    control.phase = "ancestor graph"
    unlimited = Radii(
        matrix.must, matrix.allowed, np.full(matrix.num_rows, block.star_cost), block.star_cost
    )
    was_hit = control.hit_memory_limit
    ancestors = yield from build_ancestors(
        matrix, unlimited, control.tuning.whole_graph_work, control
    )
    control.hit_memory_limit = was_hit
    if ancestors is None:
        yield from _grow(block, control)
    else:
        attempt = _Attempt(block, ancestors, control)
        yield from attempt.bound(None)
        yield from attempt.close_gap()


def _grow(block: Block, control: Control) -> Work[None]:
    """Widen the radii that the fractional tree escapes through, and narrow those it has spare."""
    matrix = block.matrix
    step = max(1, int(_e("STEP", 0.25) * block.cost / matrix.num_rows))
    step = max(step, int(_e("STEPW", 0.5) * np.median(matrix.weights)))
    radii = Radii(matrix.must, matrix.allowed, np.full(matrix.num_rows, step))
    start, arcs_hint, reached = None, 0, 0
    while True:
        control.phase = "ancestor graph"
        ancestors = yield from build_ancestors(matrix, radii, math.inf, control, arcs_hint)
        if ancestors is None:
            return
        attempt = _Attempt(block, ancestors, control)
        yield from attempt.bound(start)
        leaks = attempt.leaks()
        if DEBUG:
            print(
                "  V",
                ancestors.graph.sink,
                "E",
                len(ancestors.is_real),
                "P",
                attempt.relaxation.num_lanes,
                "its",
                attempt.relaxation._steps,
                "bal %.2f" % attempt.relaxation._balance,
                "L",
                attempt.claim.bound,
                block.cost,
                "leaks",
                len(leaks),
                "%.1f" % time.process_time(),
            )
        wanted = ancestors.radius.copy()
        if not len(leaks):
            leaks = yield from attempt.close_gap()
            if not len(leaks):
                return
        elif attempt.claim.bound - reached > _e("SHG", 0.02) * (block.cost - reached):
            needed = np.ceil(attempt.relaxation.state_potentials() - 0.05).astype(np.int64)
            states = attempt.relaxation.graph.state_ids[:-1]
            wanted[:] = 0
            wanted[states] = np.clip(needed, 0, ancestors.radius[states])
        reached = max(reached, attempt.claim.bound)
        wanted[leaks] = ancestors.radius[leaks] + step
        radii, start = ancestors.with_radii(wanted), attempt.relaxation.save()
        arcs_hint = 4 * len(ancestors.is_real)


class _Attempt:
    """Work on one ancestor graph."""

    def __init__(self, block: Block, ancestors: Ancestors, control: Control) -> None:
        self._block, self._ancestors, self._control = block, ancestors, control
        whole, keys = ancestors.graph, ancestors.hashes
        scale = min(_FINEST_SCALE, (1 << 59) // block.star_cost)
        arc_keys = pair_keys(keys[whole.tail], keys[whole.head])
        self._setting = Setting(keys, arc_keys, float(block.matrix.weights.mean()), scale, control)
        graph = whole.simplify()
        assert graph is not None, "every state has an escape"
        self.relaxation = Relaxation(graph, self._setting)
        self.claim = Claim()

    def bound(self, start: WarmStart | None) -> Work[None]:
        relaxation, block = self.relaxation, self._block
        totals: list[int] = []
        dual = relaxation.ascend()
        if start is not None:
            relaxation.resume(start)
        for number in range(self._control.tuning.bound_rounds + 1):
            if number:
                dual = relaxation.improve()
                totals.append(max([dual.total, *totals[-1:]]))
            if dual.bound > self.claim.direct_bound:
                self.claim = Claim(dual.bound, relaxation.record(dual))
                self._offer_bound(self.claim)
            rounded = relaxation.graph.arc_ids[relaxation.graph.round(relaxation.usage)]
            self._offer_tree(rounded)
            if (
                self._control.tuning.annealing
                and not len(self._leaks_in(rounded))
                and not block.is_solved
            ):
                yield from polish(block, self._ancestors.shape_of(rounded), self._control)
            self._control.phase = "cost splitting"
            yield relaxation.seconds_per_round
            if has_stalled(totals, (block.cost - 1) * dual.scale, relaxation):
                return
            if number >= _ROUNDS_WHILE_GROWING and len(self.leaks()):
                return

    def leaks(self) -> Ints:
        """The states whose escapes the fractional tree uses, though they are not real."""
        return self._leaks_in(self.relaxation.graph.arc_ids[self.relaxation.usage > _FLOWING])

    def _leaks_in(self, arcs: Ints) -> Ints:
        return self._ancestors.graph.tail[arcs[~self._ancestors.is_real[arcs]]]

    def close_gap(self) -> Work[Ints]:
        """Solve the graph exactly. Gives the leaks of its best tree, if that beats the block's."""
        graph, block, control = self.relaxation.graph, self._block, self._control
        if control.tuning.flow_mip:
            control.phase = "flow MIP"
            usable = np.where(self._ancestors.is_real[graph.arc_ids], self.relaxation.usage, 0)
            arcs = best_tree_on_support(graph, usable, control)
            if arcs is not None:
                self._offer_tree(arcs)
                block.routes.add("flow MIP")
            if DEBUG:
                print("  mip", self.claim.bound, block.cost, "%.1f" % time.process_time())
            yield 0.2
        block.routes.add("branching")
        claim, search = Claim(), Search(block, self._setting, self._offer_tree)
        steps = search.run(graph, self.relaxation.save(), claim)
        while True:
            try:
                seconds = next(steps)
            except StopIteration as finished:
                self._offer_bound(claim)
                if DEBUG:
                    print("  branches", search.branches)
                best = finished.value
                return self._leaks_in(best.arcs if best else np.zeros(0, np.int64))
            self._offer_bound(claim)
            yield seconds

    def _offer_tree(self, arcs: Ints) -> None:
        ancestors = self._ancestors
        cost = int(ancestors.graph.cost[arcs].sum())
        if cost < self._block.cost and ancestors.is_real[arcs].all():
            self._block.offer_tree(ancestors.shape_of(arcs), cost)

    def _offer_bound(self, claim: Claim) -> None:
        ancestors, matrix = self._ancestors, self._block.matrix
        if claim.bound > self._block.bound:
            proof = GraphProof(ancestors.sources, ancestors.radius, self._setting.scale, claim)
            rows, columns = np.arange(matrix.num_rows), np.arange(matrix.width)
            self._block.offer_bound([Piece(rows, columns, claim.bound, proof)])
