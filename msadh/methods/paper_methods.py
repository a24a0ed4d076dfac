"""The paper's algorithms as methods: reduce, run, lift, and keep track of what is proved."""

import random
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from msadh.errors import RefusedError
from msadh.methods import sat_finders
from msadh.methods.decision import budget_units, require_paper_data
from msadh.methods.options import COVERS, DEFAULT_CONFIDENCE, HITTING_SETS, SolveOptions
from msadh.methods.result import Result, conclude
from msadh.model.arborescence import Arborescence
from msadh.model.embedding import merge_paths, prune
from msadh.model.instance import Instance
from msadh.paper import convolution, cover_approx, dp, hitting_approx, random_fpt, search_fpt, steps
from msadh.paper.conflicts import conflict_graph
from msadh.paper.hypercube import Terminals, Tree, cost, dimension
from msadh.paper.lemmas import normalise, remove_isolated
from msadh.paper.partition import Partition
from msadh.paper.step_words import to_details
from msadh.paper.vertex_cover import matching_cover, minimum_cover
from msadh.runtime.deadline import Deadline
from msadh.runtime.progress import Progress
from msadh.runtime.stops import STOPS, stop_reason
from msadh.thresholds import plain_sizes

MAX_SEARCH_PENALTY = 12
MAX_RANDOM_PENALTY = 10
MAX_SPELT_SIZE = 64
"""The most distinct taxa, and characters, of a matrix whose steps are listed."""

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


class _PaperRun:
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

    def optimal(self, tree: Tree) -> Tree:
        """Take an exact algorithm's tree as the proof of its own cost."""
        self.prove(cost(tree))
        return tree

    @property
    def min_penalty(self) -> int:
        return self.proved - self._full_dimension

    @property
    def is_ruled_out(self) -> bool:
        return self._budget is not None and self.proved > self._budget

    def budget_above(self, guarantee: int) -> int | None:
        """The budget as q when given m, and as p when given |R| - 1."""
        return None if self._budget is None else self._budget - self._deleted - guarantee


def solve(instance: Instance, options: SolveOptions, deadline: Deadline) -> Result:
    require_paper_data(instance, f"--method {options.method}", "--method auto")
    run = _PaperRun(instance, options, deadline)
    tree = stopped = None
    if options.steps and max(len(instance.terminals) - 1, instance.num_characters) > MAX_SPELT_SIZE:
        raise RefusedError(
            f"--steps takes at most {MAX_SPELT_SIZE} distinct taxa and {MAX_SPELT_SIZE} characters"
        )
    with steps.recording() if options.steps else nullcontext() as log:
        try:
            if (found := _reduce_and_solve(run)) is not None:
                steps.note("tree", arcs=found)
                tree = to_arborescence(instance, found)
        except STOPS as stop:
            stopped = stop_reason(stop)
    if log:
        run.details |= to_details(log, instance)
    bound = run.proved * instance.scale
    return conclude(instance, options.method, tree, bound, stopped, run.details)


def to_arborescence(instance: Instance, tree: Tree) -> Arborescence:
    """Lay a tree into the hypercube. Long edges that cross are merged; nothing else changes."""
    tree = _shorten(tree, instance.terminals)
    laid = Arborescence.from_edges(instance, ((up, v) for v, up in tree.items()), instance.must)
    merged = merge_paths(laid.edges(), instance.num_characters)
    if merged == tree:
        return laid
    edges = ((up, v) for v, up in prune(merged, instance.must).items())
    return Arborescence.from_edges(instance, edges, instance.must)


def _shorten(tree: Tree, terminals: Terminals) -> Tree:
    """Leave out the vertices that a long edge implies: it gains its characters in rising order."""
    num_children = Counter(tree.values())
    short: Tree = {}
    for vertex in sorted(tree):
        parent = tree[vertex]
        if parent in short and num_children[parent] == 1 and parent not in terminals:
            gained = vertex ^ parent
            if parent ^ short[parent] < gained & -gained:
                parent = short.pop(parent)
        short[vertex] = parent
    return short


def _reduce_and_solve(run: _PaperRun) -> Tree | None:
    normalised = normalise(run.terminals)
    run.reduce_to(normalised.terminals)
    steps.note("normalise", deleted=normalised.deleted, terminals=run.terminals)
    core = remove_isolated(run.terminals, run.deadline) if run.options.preprocess else None
    if core is not None:
        run.reduce_to(core.terminals)
        steps.note("isolate", deleted=core.deleted, terminals=run.terminals)
    tree = None if run.is_ruled_out else _ALGORITHMS[run.options.method](run)
    if tree is None:
        return None
    return normalised.lift(tree if core is None else core.lift(tree, run.deadline))


def _search(run: _PaperRun) -> Tree | None:
    def attempt(start: Partition, q: int) -> Tree | None:
        steps.note("attempt", q=q)
        tree = search_fpt.search(start, q, at_least=q, deadline=run.deadline)
        if tree is None:
            run.prove(run.dimension + q + 1)
        return tree

    return _rise(run, attempt, MAX_SEARCH_PENALTY)


def _random(run: _PaperRun) -> Tree | None:
    trials, asked = run.options.trials, run.budget_above(run.dimension)
    confidence = float(run.options.confidence or DEFAULT_CONFIDENCE)
    run.details.update({"trials": 0} if trials else {"trials": 0, "confidence": confidence})
    generator = random.Random(int(run.options.seed))

    def attempt(start: Partition, q: int) -> Tree | None:
        steps.note("attempt", q=q)
        allowed = trials or random_fpt.trials_for(q, confidence)
        for tree in random_fpt.repeat(start, q, allowed, generator.choice, deadline=run.deadline):
            run.details["trials"] += 1
            if tree is not None:
                return tree
        return None

    if trials and asked is not None:
        return attempt(Partition.trivial(run.terminals, run.deadline), asked)
    return _rise(run, attempt, MAX_RANDOM_PENALTY)


def _rise(
    run: _PaperRun, attempt: Callable[[Partition, int], Tree | None], most: int
) -> Tree | None:
    """Try each q from the bound of Corollary 5 up, so that a generous -q costs no time."""
    asked = run.budget_above(run.dimension)
    limit = most if asked is None else min(asked, most)
    start = None
    if run.min_penalty <= max(limit, dp.MAX_TERMINALS):
        graph = conflict_graph(run.terminals, run.deadline)
        cover = minimum_cover(graph, limit, run.deadline)
        run.prove(run.dimension + (limit + 1 if cover is None else cover.bit_count()))
        start = Partition.covered_by(run.terminals, cover or matching_cover(graph))
    steps.note("bound", penalty=(q := run.min_penalty))
    while asked is None or q <= asked:
        if start is not None and _needs_no_guess(start, q):
            return run.optimal(start.finish(run.deadline))
        if start is None or q > most:
            raise RefusedError(
                f"--method {run.options.method} takes a penalty of at most {most}, and finds no "
                "such tree for this matrix; use --method auto"
            )
        if (tree := attempt(start, q)) is not None:
            return tree
        q += 1
    return None


def _needs_no_guess(start: Partition, q: int) -> bool:
    """Whether Algorithm 1 can take the whole core, in no more time than one leaf may need."""
    core = start.parts[0].core.terminals
    return q > plain_sizes.CHEAP_PENALTY and len(core) - 1 <= min(2 * q, dp.MAX_TERMINALS)


def _cover(run: _PaperRun) -> Tree | None:
    name = run.details["cover"] = run.options.cover or COVERS[0]
    q = run.budget_above(run.dimension)
    found = cover_approx.solve(run.terminals, q, finder=COVER_FINDERS[name], deadline=run.deadline)
    if found is None:
        assert q is not None
        run.prove(run.dimension + q + 1)
        return None
    run.details["cover_size"] = found.cover.bit_count()
    run.prove(run.dimension + found.min_penalty)
    return found.tree


def _hitting(run: _PaperRun) -> Tree | None:
    name = run.details["hitting_set"] = run.options.hitting_set or HITTING_SETS[0]
    guarantee = len(run.terminals) - 1
    p = run.budget_above(guarantee)
    finder = HITTING_SET_FINDERS[name]
    found = hitting_approx.solve(run.terminals, p, finder=finder, deadline=run.deadline)
    if found is None:
        assert p is not None
        run.prove(guarantee + p + 1)
        return None
    run.prove(guarantee + found.min_steiner_nodes)
    return found.tree


_ALGORITHMS: dict[str, Callable[[_PaperRun], Tree | None]] = {
    "dp": lambda run: run.optimal(dp.solve(run.terminals, run.deadline)),
    "convolution": lambda run: run.optimal(convolution.solve(run.terminals, run.deadline)),
    "search-fpt": _search,
    "random-fpt": _random,
    "cover-approx": _cover,
    "hitting-approx": _hitting,
}
