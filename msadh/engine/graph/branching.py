"""Close the gap on a graph: fix arcs by reduced cost, split into parts, branch on a state.

This is branch and bound with reduced-cost fixing. An arc goes if the dual shows that no tree under
the cutoff uses it. What is left often falls into parts that share only the sink, whose bounds round
up one by one. Every step is recorded as the certificate's `fix`, `split` or `branch`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Work
from msadh.engine.graph.branch_choice import Chooser
from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.duals import Dual
from msadh.engine.graph.relaxation import Relaxation, Setting
from msadh.engine.graph.warm_start import WarmStart
from msadh.engine.matrix import Ints
from msadh.engine.proof import NO_TREE, Argument, Branch, Fix, Potentials, Split
from msadh.thresholds import graph_sizes

_WORTH_SHRINKING = 0.6


class Subtree(NamedTuple):
    cost: int
    arcs: Ints
    """Numbered as in the whole graph."""


class _Goal(NamedTuple):
    """Find the cheapest tree below the cutoff; claim that none is cheaper, or below the cutoff."""

    cutoff: int
    argument: Argument
    outside_bound: int
    outside_arcs: Ints
    """With the bound above, what lies outside the part being searched."""
    depth: int
    has_branched: bool = False

    def within(self, argument: Argument) -> "_Goal":
        return self._replace(argument=argument, depth=self.depth + 1)


class _Bounded(NamedTuple):
    relaxation: Relaxation
    dual: Dual
    recorded: Potentials | None


def is_shrinking(dual: Dual, cutoff: int) -> bool:
    """Whether so many arcs are ruled out that further rounds should do without them."""
    return bool(dual.surviving_arcs(cutoff).mean() < _WORTH_SHRINKING)


def _rounded(graph: Digraph, relaxation: Relaxation) -> Subtree:
    arcs = graph.round(relaxation.usage_in(graph))
    return Subtree(int(graph.cost[arcs].sum()), graph.arc_ids[arcs])


class Search:
    def __init__(self, block: Block, setting: Setting, offer: Callable[[Ints], None]) -> None:
        self._block, self._setting, self._offer = block, setting, offer
        self._chooser = Chooser()
        self._room = graph_sizes.MOST_POTENTIALS
        self.usage = np.zeros(len(setting.arc_hashes))
        """For each arc, the most that any tree, fractional or whole, has used of it."""

    @property
    def has_lost_steps(self) -> bool:
        """Whether a certificate is wanted, and has no room for all that the search has proved."""
        return self._setting.control.certify and self._room < 0

    def run(
        self, graph: Digraph, start: WarmStart, cutoff: int, argument: Argument
    ) -> Work[Subtree | None]:
        return self._visit(graph, start, _Goal(cutoff, argument, 0, np.zeros(0, int), 0))

    def _cutoff(self, goal: _Goal) -> int:
        """Another route may have found a better tree meanwhile."""
        return min(goal.cutoff, self._block.cost - goal.outside_bound)

    def _report(self, solution: Subtree, goal: _Goal) -> None:
        arcs = np.concatenate([goal.outside_arcs, solution.arcs])
        self.usage[arcs] = 1
        self._offer(arcs)

    def _visit(
        self,
        graph: Digraph | None,
        start: WarmStart,
        goal: _Goal,
        note_total: Callable[[int], None] | None = None,
    ) -> Work[Subtree | None]:
        argument = goal.argument
        if graph is None:
            argument.direct_bound, argument.potentials = NO_TREE, None
            return None
        best, bounded = yield from self._bound(Relaxation(graph, self._setting, start), goal)
        if note_total:
            note_total(bounded.dual.total)
        if bounded.dual.bound > argument.direct_bound:
            argument.direct_bound, argument.potentials = bounded.dual.bound, bounded.recorded
        goal = goal._replace(cutoff=min(self._cutoff(goal), best.cost if best else NO_TREE))
        if argument.direct_bound < goal.cutoff and goal.depth < graph_sizes.DEEPEST_BRANCH:
            best = (yield from self._divide(bounded, goal)) or best
        argument.finish(keep_cases=bounded.recorded is not None)
        return best

    def _bound(self, relaxation: Relaxation, goal: _Goal) -> Work[tuple[Subtree | None, _Bounded]]:
        """Raise the bound until it meets the cutoff, stalls, or rules out much of the graph."""
        graph, best, strongest = relaxation.graph, None, None
        duals = relaxation.rounds(lambda: self._cutoff(goal), is_root=not goal.has_branched)
        for number, dual in enumerate(duals):
            if strongest is None or dual.total > strongest.total:
                strongest = dual
            rounded = _rounded(graph, relaxation)
            if rounded.cost < goal.cutoff:
                best, goal = rounded, goal._replace(cutoff=rounded.cost)
                self._report(best, goal)
            self._setting.control.phase = "branching"
            yield relaxation.seconds
            cutoff = self._cutoff(goal)
            if max(strongest.bound, goal.argument.direct_bound) >= cutoff:
                break
            if number and is_shrinking(strongest, cutoff):
                break
        assert strongest is not None, "dual ascent always runs"
        self.usage[graph.arc_ids] = np.maximum(self.usage[graph.arc_ids], relaxation.usage)
        # A potential is held by a leaf of the proof, and perhaps by its part of a split.
        self._room -= 2 * (int(np.count_nonzero(strongest.potential)) + len(strongest.cuts.members))
        is_recorded = self._setting.control.certify and (self._room >= 0 or not goal.depth)
        recorded = strongest.record() if is_recorded else None
        return best, _Bounded(relaxation, strongest, recorded)

    def _divide(self, bounded: _Bounded, goal: _Goal) -> Work[Subtree | None]:
        relaxation = bounded.relaxation
        graph: Digraph | None = relaxation.graph
        surviving = bounded.dual.surviving_arcs(goal.cutoff)
        if not surviving.all():
            goal.argument.cases = fix = Fix(bounded.recorded, goal.cutoff)
            goal, graph = goal.within(fix.rest), relaxation.graph.simplify(surviving)
        if graph and len(parts := graph.parts()) > 1:
            return (yield from self._split(bounded, parts, goal))
        if not graph or surviving.mean() < _WORTH_SHRINKING or graph.is_terminal[:-1].all():
            return (yield from self._visit(graph, relaxation.save(), goal))
        return (yield from self._branch(bounded, graph, goal))

    def _split(self, bounded: _Bounded, parts: list[Digraph], goal: _Goal) -> Work[Subtree | None]:
        relaxation, dual, recorded = bounded
        split = Split([part.state_ids[part.terminals] for part in parts], [])
        for terminals in split.terminals:
            self._setting.control.check()
            total = dual.total_of(np.searchsorted(relaxation.graph.state_ids, terminals))
            inherited = recorded and recorded.of_terminals(terminals)
            split.parts.append(Argument(-(-total // dual.scale), inherited))
        goal.argument.cases = split

        trees, start = [_rounded(part, relaxation) for part in parts], relaxation.save()
        for number, (part, argument) in enumerate(zip(parts, split.parts, strict=True)):
            if argument.bound >= trees[number].cost:
                continue
            if split.bound >= self._cutoff(goal):
                break
            others = split.bound - argument.bound
            outside = [goal.outside_arcs, *(t.arcs for i, t in enumerate(trees) if i != number)]
            inner = goal.within(argument)._replace(
                cutoff=min(goal.cutoff - others, trees[number].cost),
                outside_bound=goal.outside_bound + others,
                outside_arcs=np.concatenate(outside),
            )
            trees[number] = (yield from self._visit(part, start, inner)) or trees[number]
        joined = Subtree(sum(tree.cost for tree in trees), np.concatenate([t.arcs for t in trees]))
        self._report(joined, goal)
        return joined if joined.cost < goal.cutoff else None

    def _branch(self, bounded: _Bounded, graph: Digraph, goal: _Goal) -> Work[Subtree | None]:
        relaxation, dual, _ = bounded
        # Each branch on a tie doubles the search, so a vertex is soon worth more time.
        if relaxation.settle(graph_sizes.MOST_SIMPLEX_LANES * self._chooser.misled):
            yield relaxation.seconds
        state = self._chooser.choose(graph, relaxation.usage_in(graph))
        goal.argument.cases = branch = Branch(int(graph.state_ids[state]))
        missing = (goal.cutoff - 1) * dual.scale - dual.total + 1

        def learn(total: int) -> None:
            self._chooser.learn(branch.state, (total - dual.total) / missing)

        goal, is_terminal = goal._replace(has_branched=True), graph.is_terminal.copy()
        is_terminal[state] = True
        place = int(np.searchsorted(relaxation.graph.state_ids, branch.state))
        start = relaxation.save().with_terminal(relaxation.graph, place)
        including = graph.simplify(is_terminal=is_terminal)
        best = yield from self._visit(including, start, goal.within(branch.including), learn)
        goal = goal.within(branch.excluding)._replace(cutoff=best.cost if best else goal.cutoff)
        excluding = graph.simplify(graph.tail != state)
        return (yield from self._visit(excluding, relaxation.save(), goal, learn)) or best
