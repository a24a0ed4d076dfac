"""Close the gap on a graph: fix arcs by reduced cost, split into parts, branch on a state."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from msadh.engine.block import Block
from msadh.engine.branch_choice import Chooser
from msadh.engine.graph import Graph
from msadh.engine.control import Work
from msadh.engine.matrix import Ints
from msadh.engine.proof import NO_TREE, Branch, Claim, Fix, Split
from msadh.engine.splitting import Dual, Relaxation, Setting, WarmStart, _e

# Below the certificate checker's limit on nesting, and Python's on recursion.
_DEEPEST = 150
_WORTH_SHRINKING = _e("SHR", 0.6)
PAT = _e("PAT", 2)
BR = _e("BR", 0)


class Solution(NamedTuple):
    cost: int
    arcs: Ints
    """Numbered as in the whole graph."""


class _Context(NamedTuple):
    """What lies outside the part being searched."""

    bound: int
    arcs: Ints
    depth: int

    def deeper(self) -> "_Context":
        return self._replace(depth=self.depth + 1)


class _Lesson(NamedTuple):
    """A branch just taken, with the total before it and the total that would close it."""

    state_id: int
    total: int
    goal: int


def solution_of(graph: Graph, arcs: Ints) -> Solution:
    return Solution(int(graph.cost[arcs].sum()), graph.arc_ids[arcs])


class Search:
    """Each method looks for the cheapest tree below a cutoff, and leaves a claim that none is
    cheaper than what it returns, or than the cutoff."""

    def __init__(self, block: Block, setting: Setting, report: Callable[[Ints], None]) -> None:
        self._block, self._setting, self._report = block, setting, report
        self._chooser = Chooser()
        self.branches = 0

    def run(self, graph: Graph, start: WarmStart | None, claim: Claim) -> Work[Solution | None]:
        context = _Context(0, np.zeros(0, np.int64), 0)
        return self._visit(graph, self._block.cost, start, claim, context)

    def _visit(
        self,
        graph: Graph | None,
        cutoff: int,
        start: WarmStart | None,
        claim: Claim,
        context: _Context,
        lesson: _Lesson | None = None,
    ) -> Work[Solution | None]:
        if graph is None:
            claim.direct_bound, claim.potentials = NO_TREE, None
            return None
        relaxation = Relaxation(graph, self._setting)
        best, dual, cutoff = yield from self._bound(relaxation, cutoff, start, claim, context)
        if lesson:
            gain = (dual.total - lesson.total) / (lesson.goal - lesson.total + 1)
            self._chooser.learn(lesson.state_id, gain)
        if _e("DEBUG", 0) > 1:
            print(
                " " * context.depth,
                "T",
                len(graph.terminals),
                "V",
                graph.sink,
                "P",
                relaxation.num_lanes,
                "its",
                relaxation._steps,
                "gap %.5f" % ((cutoff - dual.total / dual.scale) / self._setting.typical_weight),
                "prim %.5f"
                % ((cutoff - relaxation.usage @ graph.cost) / self._setting.typical_weight),
                "bal %.2f" % relaxation._balance,
                "surv %.2f" % dual.surviving_arcs(graph, cutoff).mean(),
                best is not None,
            )
        if claim.direct_bound < cutoff and context.depth < _DEEPEST:
            best = (yield from self._divide(relaxation, dual, cutoff, claim, context)) or best
        claim.finish(keep_cases=self._setting.control.certify)
        return best

    def _bound(
        self,
        relaxation: Relaxation,
        cutoff: int,
        start: WarmStart | None,
        claim: Claim,
        context: _Context,
    ) -> Work[tuple[Solution | None, Dual, int]]:
        """Raise the bound until it meets the cutoff, stalls, or rules out much of the graph."""
        graph, control = relaxation.graph, self._setting.control
        best, totals = None, []
        dual = strongest = relaxation.ascend()
        if start is not None:
            relaxation.resume(start)
        for number in range(control.tuning.bound_rounds + 1):
            control.check()
            control.phase = "branching"
            if number:
                dual = relaxation.improve()
                totals.append(max([dual.total, *totals[-1:]]))
            strongest = max(dual, strongest, key=lambda candidate: candidate.total)
            rounded = solution_of(graph, graph.round(relaxation.usage))
            if rounded.cost < cutoff:
                best, cutoff = rounded, rounded.cost
                self._report(np.concatenate([context.arcs, best.arcs]))
            yield relaxation.seconds_per_round
            cutoff = min(cutoff, self._block.cost - context.bound)
            if max(strongest.bound, claim.direct_bound) >= cutoff:
                break
            if number and strongest.surviving_arcs(graph, cutoff).mean() < _WORTH_SHRINKING:
                break
            if has_stalled(totals, (cutoff - 1) * dual.scale, relaxation):
                break
        if strongest.bound > claim.direct_bound:
            claim.direct_bound, claim.potentials = strongest.bound, relaxation.record(strongest)
        return best, strongest, cutoff

    def _divide(
        self, relaxation: Relaxation, dual: Dual, cutoff: int, claim: Claim, context: _Context
    ) -> Work[Solution | None]:
        graph: Graph | None = relaxation.graph
        surviving = dual.surviving_arcs(relaxation.graph, cutoff)
        if not surviving.all():
            claim.cases = fix = Fix(relaxation.record(dual), cutoff)
            claim, context, graph = fix.rest, context.deeper(), relaxation.graph.simplify(surviving)
        if graph is None:
            claim.direct_bound = NO_TREE
            return None
        parts = graph.parts()
        if len(parts) > 1:
            return (
                yield from self._split(relaxation, dual, parts, cutoff, claim, context.deeper())
            )
        if surviving.mean() < _WORTH_SHRINKING or graph.is_terminal[:-1].all():
            return (yield from self._visit(graph, cutoff, relaxation.save(), claim, context))
        return (yield from self._branch(relaxation, dual, graph, cutoff, claim, context.deeper()))

    def _split(
        self,
        relaxation: Relaxation,
        dual: Dual,
        parts: list[Graph],
        cutoff: int,
        claim: Claim,
        context: _Context,
    ) -> Work[Solution | None]:
        whole, start, recorded = relaxation.graph, relaxation.save(), relaxation.record(dual)
        terminal_ids, own = whole.state_ids[whole.terminals], relaxation.own_potentials(dual)
        claim.cases = split = Split([part.state_ids[part.terminals] for part in parts], [])
        trees = []
        for part, terminals in zip(parts, split.terminals, strict=True):
            total = int(own[np.searchsorted(terminal_ids, terminals)].sum())
            potentials = recorded and recorded.of_terminals(terminals)
            split.parts.append(Claim(-(-total // dual.scale), potentials))
            usage = relaxation.usage[np.searchsorted(whole.arc_ids, part.arc_ids)]
            trees.append(solution_of(part, part.round(usage)))

        for number, (part, part_claim) in enumerate(zip(parts, split.parts, strict=True)):
            if part_claim.bound >= trees[number].cost:
                continue
            others = split.bound - part_claim.bound
            if split.bound >= min(cutoff, self._block.cost - context.bound):
                break
            outside = [context.arcs, *(tree.arcs for i, tree in enumerate(trees) if i != number)]
            inner = _Context(context.bound + others, np.concatenate(outside), context.depth)
            part_cutoff = min(cutoff - others, trees[number].cost)
            found = yield from self._visit(part, part_cutoff, start, part_claim, inner)
            trees[number] = found or trees[number]
        joined = Solution(sum(tree.cost for tree in trees), np.concatenate([t.arcs for t in trees]))
        self._report(np.concatenate([context.arcs, joined.arcs]))
        return joined if joined.cost < cutoff else None

    def _branch(
        self,
        relaxation: Relaxation,
        dual: Dual,
        graph: Graph,
        cutoff: int,
        claim: Claim,
        context: _Context,
    ) -> Work[Solution | None]:
        self.branches += 1
        usage = relaxation.usage[np.searchsorted(relaxation.graph.arc_ids, graph.arc_ids)]
        state = self._chooser.choose(graph, usage)
        claim.cases = branch = Branch(int(graph.state_ids[state]))
        is_terminal = graph.is_terminal.copy()
        is_terminal[state] = True
        start = relaxation.save(int(np.searchsorted(relaxation.graph.state_ids, branch.state)))
        including = graph.simplify(is_terminal=is_terminal)
        lesson = _Lesson(branch.state, dual.total, (cutoff - 1) * dual.scale)
        best = yield from self._visit(including, cutoff, start, branch.including, context, lesson)
        cutoff = best.cost if best else cutoff
        excluding, start = graph.simplify(graph.tail != state), relaxation.save()
        return (
            yield from self._visit(excluding, cutoff, start, branch.excluding, context, lesson)
        ) or best


def has_stalled(totals: list[int], goal: int, relaxation: Relaxation) -> bool:
    """Whether the bound, at its recent pace, is far from passing the goal."""
    if len(totals) < 3:
        return False
    recent = totals[-1] - totals[-1 - max(2, len(totals) // 3)]
    estimate = relaxation.usage @ relaxation.graph.cost * relaxation._setting.scale
    return PAT * recent < goal - totals[-1] and estimate < goal + (goal - totals[-1])
