"""The paper's algorithms as methods: reduce, run, lift, and keep track of what is proved."""

import random
from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

from msadh import bits, sat_finders
from msadh.arborescence import Arborescence
from msadh.conflicts import conflict_graph
from msadh.deadline import Deadline
from msadh.decision import budget_units, require_paper_data
from msadh.embedding import merge_paths, prune
from msadh.errors import RefusedError
from msadh.hypercube import Terminals, Tree, cost, dimension
from msadh.instance import Instance
from msadh.options import COVERS, DEFAULT_CONFIDENCE, HITTING_SETS, Progress, SolveOptions
from msadh.outcome import STOPS, conclude, stop_reason
from msadh.paper import convolution, cover_approx, dp, hitting_approx, random_fpt, search_fpt
from msadh.paper.partition import Partition
from msadh.paper.vertex_cover import clique_bound, minimum_cover
from msadh.reductions import normalise, remove_isolated
from msadh.result import Result

MAX_SEARCH_PENALTY = 16
MAX_RANDOM_PENALTY = 10

COVER_FINDERS = {
    "fpt": cover_approx.FPT,
    "sat": sat_finders.COVER,
    "matching": cover_approx.MATCHING,
}
HITTING_SET_FINDERS = {
    "search": hitting_approx.SEARCH,
    "sat": sat_finders.HITTING_SET,
    "greedy": hitting_approx.GREEDY,
    "matching": hitting_approx.MATCHING,
}


class _Run:
    """One method at work on the reduced terminals. Costs here leave out the deleted characters."""

    def __init__(self, instance: Instance, options: SolveOptions, deadline: Deadline) -> None:
        self.options = options
        self.deadline = deadline
        self.details: dict[str, Any] = {}
        budget = budget_units(instance, options)
        self._budget = None if budget is None else budget // instance.scale
        self._full_dimension = dimension(instance.terminals)
        self.proved = 0
        """The best lower bound on the cost of the whole instance."""
        self.reduce_to(instance.terminals)

    def reduce_to(self, terminals: Terminals) -> None:
        self.terminals = terminals
        self.dimension = dimension(terminals)
        self._deleted = self._full_dimension - self.dimension
        self.prove(max(self.dimension, len(terminals) - 1))

    def prove(self, bound: int) -> None:
        self.proved = max(self.proved, bound + self._deleted)
        if self.options.progress is not None:
            state = Progress(self.options.method, None, self.proved, self.deadline.elapsed)
            self.options.progress(state)

    @property
    def min_penalty(self) -> int:
        return self.proved - self._full_dimension

    def budget_above(self, guarantee: int) -> int | None:
        """The budget as q when given m, and as p when given |R| - 1. It may be negative."""
        return None if self._budget is None else self._budget - self._deleted - guarantee


def solve(instance: Instance, options: SolveOptions, deadline: Deadline) -> Result:
    require_paper_data(instance, f"--method {options.method}", "--method auto")
    run = _Run(instance, options, deadline)
    tree = stopped = None
    try:
        found = _reduce_and_solve(run)
        tree = None if found is None else to_arborescence(instance, found)
    except STOPS as stop:
        stopped = stop_reason(stop)
    bound = run.proved * instance.scale
    return conclude(instance, options.method, tree, bound, stopped, run.details)


def to_arborescence(instance: Instance, tree: Tree) -> Arborescence:
    """Lay a tree into the hypercube. Long edges that cross are merged; nothing else changes."""
    edges = [(tree[vertex], vertex) for vertex in sorted(tree)]
    # Let the plain edges be refused, if they are no tree, before anything relies on them.
    Arborescence.from_edges(instance, edges, instance.must)
    merged = merge_paths(edges, instance.num_characters)
    if merged != tree:
        merged = prune(merged, instance.must)
    return Arborescence.from_edges(instance, ((up, v) for v, up in merged.items()), instance.must)


def _reduce_and_solve(run: _Run) -> Tree | None:
    normalised = normalise(run.terminals)
    run.reduce_to(normalised.terminals)
    core = remove_isolated(run.terminals, run.deadline) if run.options.preprocess else None
    if core is not None:
        run.reduce_to(core.terminals)
    tree = _ALGORITHMS[run.options.method](run)
    if tree is None:
        return None
    return normalised.lift(tree if core is None else core.lift(tree, run.deadline))


def _exact(algorithm: Callable[[Terminals, Deadline], Tree], run: _Run) -> Tree:
    tree = algorithm(run.terminals, run.deadline)
    run.prove(cost(tree))
    return tree


def _search(run: _Run) -> Tree | None:
    # Rising from below makes the time depend on the optimal penalty, however large q is.
    penalties = _penalties(run, MAX_SEARCH_PENALTY)
    start = Partition.trivial(run.terminals, run.deadline)
    for q in penalties:
        tree = search_fpt.search(start, q, at_least=q, deadline=run.deadline)
        if tree is not None:
            return tree
        run.prove(run.dimension + q + 1)
    return None


def _random(run: _Run) -> Tree | None:
    trials, asked = run.options.trials, run.budget_above(run.dimension)
    confidence = run.options.confidence or DEFAULT_CONFIDENCE
    penalties = _penalties(run, MAX_SEARCH_PENALTY if trials else MAX_RANDOM_PENALTY)
    if trials and asked is not None and penalties:
        penalties = [asked]
    run.details.update({"trials": 0} if trials else {"trials": 0, "confidence": confidence})
    choose = random.Random(int(run.options.seed)).choice
    start = Partition.trivial(run.terminals, run.deadline)
    for q in penalties:
        allowed = trials or random_fpt.trials_for(q, confidence)
        tree, made = random_fpt.repeat(start, q, allowed, choose, deadline=run.deadline)
        run.details["trials"] += made
        if tree is not None:
            return tree
    return None


def _penalties(run: _Run, most: int) -> Iterable[int]:
    """The values of q worth trying: from the bound of Corollary 5 up to the one asked for."""
    asked = run.budget_above(run.dimension)
    limit = most if asked is None else min(asked, most)
    if run.min_penalty <= limit:
        graph = conflict_graph(run.terminals, run.deadline)
        run.prove(run.dimension + clique_bound(graph, bits.from_members(graph)))
        cover = minimum_cover(graph, limit, run.deadline)
        run.prove(run.dimension + (limit + 1 if cover is None else cover.bit_count()))
    if asked is not None and run.min_penalty > asked:
        return ()
    if run.min_penalty > most:
        raise RefusedError(
            f"--method {run.options.method} takes a penalty of at most {most}, and this matrix "
            f"needs at least {run.min_penalty:,}; use --method auto"
        )
    return count(run.min_penalty) if asked is None else range(run.min_penalty, asked + 1)


def _cover(run: _Run) -> Tree | None:
    name = run.details["cover"] = run.options.cover or COVERS[0]
    q = run.budget_above(run.dimension)
    if q is not None and run.min_penalty > q:
        return None
    found = cover_approx.solve(run.terminals, q, finder=COVER_FINDERS[name], deadline=run.deadline)
    if found is None:
        assert q is not None
        run.prove(run.dimension + q + 1)
        return None
    run.details["cover_size"] = found.cover.bit_count()
    run.prove(run.dimension + found.min_penalty)
    return found.tree


def _hitting(run: _Run) -> Tree | None:
    name = run.details["hitting_set"] = run.options.hitting_set or HITTING_SETS[0]
    guarantee = len(run.terminals) - 1
    p = run.budget_above(guarantee)
    if p is not None and p < 0:
        return None
    finder = HITTING_SET_FINDERS[name]
    found = hitting_approx.solve(run.terminals, p, finder=finder, deadline=run.deadline)
    if found is None:
        assert p is not None
        run.prove(guarantee + p + 1)
        return None
    run.prove(guarantee + found.min_steiner_nodes)
    return found.tree


_ALGORITHMS: dict[str, Callable[[_Run], Tree | None]] = {
    "dp": lambda run: _exact(dp.solve, run),
    "convolution": lambda run: _exact(convolution.solve, run),
    "search-fpt": _search,
    "random-fpt": _random,
    "cover-approx": _cover,
    "hitting-approx": _hitting,
}
