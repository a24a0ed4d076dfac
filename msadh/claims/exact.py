"""The exact algorithms, run as the paper gives them: with no preprocessing, at a given q."""

from collections.abc import Callable
from fractions import Fraction
from operator import itemgetter

from msadh.claims.case import Case
from msadh.claims.claim import claim
from msadh.claims.findings import Held, Skipped, Violated, given
from msadh.claims.structure import optimum_from_lca
from msadh.methods.options import SolveOptions
from msadh.model import bits
from msadh.paper import convolution, dp, random_fpt, search_fpt
from msadh.paper.hypercube import Terminals, Tree, lca
from msadh.paper.partition import Partition
from msadh.runtime.deadline import Deadline
from msadh_oracles import undirected

# Past these sizes one run takes seconds, so a claim makes only the runs that it cannot do without.
_FEW_TERMINALS = 10
_SMALL_PENALTY = 6
_MAX_GUESSED_PENALTY = 16
_MAX_ENUMERATED_PENALTY = 8
_LARGEST_SUBSET = 7
_SUBSETS_SAMPLED = 4


def _tree_by(case: Case, method: str, algorithm: Callable[[Terminals, Deadline], Tree]) -> Tree:
    if len(case.terminals) <= _FEW_TERMINALS:
        return case.once(method, lambda: algorithm(case.terminals, case.deadline))
    tree = case.run(SolveOptions(method)).tree
    return {} if tree is None else {head: tail for tail, head in tree.edges()}


def _expect_optimal(case: Case, tree: Tree | None, run: str) -> None:
    if tree is None:
        raise Violated(f"{run} says no, but q_opt = {case.penalty}")
    if (cost := case.cost_of(tree)) != case.optimum:
        raise Violated(f"{run} costs {cost}, not {case.optimum}: {case.show_tree(tree)}")


def _start(case: Case) -> Partition:
    """It remembers the parts that it has solved, so the claims share one."""
    return case.once("partition", lambda: Partition.trivial(case.terminals, case.deadline))


def _is_small(case: Case) -> bool:
    return len(case.terminals) <= _FEW_TERMINALS or case.penalty <= _SMALL_PENALTY


def _require_tractable(case: Case, most: int) -> None:
    """With q at least the number of conflicting characters, nothing is guessed."""
    if most < case.penalty < len(case.conflicts):
        raise Skipped(f"q_opt = {case.penalty} leaves too many guesses to try")


@claim(
    "corollary-1", "The optimum is the least, over all splits, of the two sides' optima.", effort=2
)
def corollary_1(case: Case) -> Held:
    rows = sorted(case.terminals - {0})
    given(len(rows) > 1, "there are fewer than two distinct taxa")
    if len(rows) > dp.MAX_TERMINALS:
        raise Skipped(f"{len(rows):,} distinct taxa have too many splits")
    whole = case.optimum - lca(rows).bit_count()
    table, _ = dp.fill_table(rows, case.deadline)
    if table[-1] != whole:
        raise Violated(f"the recurrence gives {table[-1]} from the LCA, and the oracle {whole}")
    rng = case.rng("subsets")
    for _ in range(_SUBSETS_SAMPLED):
        chosen = rng.sample(range(len(rows)), rng.randint(2, min(len(rows), _LARGEST_SUBSET)))
        subset = [rows[position] for position in chosen]
        ours, truth = table[bits.from_members(chosen)], optimum_from_lca(case, subset)
        if ours != truth:
            raise Violated(f"the recurrence gives {ours}, not {truth}: {case.show_nodes(subset)}")
    return Held(f"on all taxa and {_SUBSETS_SAMPLED} random subsets")


@claim("theorem-1", "Algorithm 1 returns an optimal tree.", effort=2)
def theorem_1(case: Case) -> Held:
    _expect_optimal(case, _tree_by(case, "dp", dp.solve), "Algorithm 1")
    return Held(f"cost {case.optimum}")


@claim(
    "remark-1",
    "Algorithm 1's tree is valid on the undirected cube, if not always optimal.",
    effort=2,
)
def remark_1(case: Case) -> Held:
    cost = case.cost_of(_tree_by(case, "dp", dp.solve))
    if case.dimension > undirected.MAX_CHARACTERS:
        return Held(f"valid, at cost {cost}; the undirected optimum was not sought")
    least = undirected.undirected_optimum(case.terminals)
    if least > cost:
        raise Violated(f"cost {cost} is below the undirected optimum, {least}")
    return Held(f"valid, at cost {cost}; the undirected optimum is {least}")


@claim("open-question", "Subset convolution returns an optimal tree, in O*(2^|R|) time.", effort=3)
def open_question(case: Case) -> Held:
    _expect_optimal(case, _tree_by(case, "convolution", convolution.solve), "the convolution")
    return Held(f"cost {case.optimum}")


@claim(
    "theorem-2",
    "A run of Algorithm 2 is optimal with probability at least 4^-q, at q = q_opt.",
    effort=2,
)
def theorem_2(case: Case) -> Held:
    _require_tractable(case, _MAX_ENUMERATED_PENALTY)
    best = case.penalty
    choose = case.rng("trial").choice
    tree = next(random_fpt.repeat(_start(case), best, 1, choose, deadline=case.deadline))
    is_certain = len(case.conflicts) <= best
    if tree is not None or is_certain:
        _expect_optimal(case, tree, f"a run at q = {best}")
    least = Fraction(1)
    runs = [] if is_certain else [(best, 0)]
    if _is_small(case):
        runs += [(best, -1), (best + 1, 0), *([(best - 1, 0)] if best else [])]
    for q, part in runs:
        chances = random_fpt.outcomes(
            case.terminals, q, choose_part=itemgetter(part), deadline=case.deadline
        )
        if sum(chances.values()) != 1:
            raise Violated(f"at q = {q} the outcomes' probabilities sum to {sum(chances.values())}")
        for cost in chances:
            if cost is not None and not case.optimum <= cost <= case.dimension + q:
                raise Violated(f"a run at q = {q} returns cost {cost}, and q_opt = {best}")
        if q == best:
            least = min(least, chances.get(case.optimum, Fraction(0)))
    if least * 4**best < 1:
        raise Violated(f"the probability is {least}, below 4^-{best}")
    return Held(f"probability {least} ≥ 4^-{best}", (float(1 / (least * 4**best)), 1))


@claim(
    "lemma-4",
    "Algorithm 3 says no below q_opt, and returns an optimal tree from q_opt up.",
    effort=2,
)
def lemma_4(case: Case) -> Held:
    _require_tractable(case, _MAX_GUESSED_PENALTY)
    best = case.penalty
    start = _start(case)
    rules = {"lowest": itemgetter(0)}
    if _is_small(case):
        rules |= {"highest": itemgetter(-1)}
    for name, choose in rules.items():
        for q in range(max(best - 1, 0), best + 2):
            tree = search_fpt.search(
                start, q, choose=choose, choose_part=choose, deadline=case.deadline
            )
            run = f"Algorithm 3 at q = {q}, guessing the {name} character first,"
            if q >= best:
                _expect_optimal(case, tree, run)
            elif tree is not None:
                raise Violated(f"{run} returns a tree, but q_opt = {best}")
    return Held(f"flips at q_opt = {best}")
