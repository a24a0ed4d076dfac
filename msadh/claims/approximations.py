"""The approximation algorithms, run with no preprocessing, at the least parameter that is a yes."""

from msadh.claims import guarantees
from msadh.claims.case import Case
from msadh.claims.claim import claim
from msadh.claims.findings import Held, Violated, given
from msadh.claims.guarantees import Guarantee, max_level
from msadh.paper import cover_approx, hitting_approx
from msadh.paper.hitting_set import Family
from msadh.paper.hypercube import Tree
from msadh.runtime.deadline import Deadline
from msadh_oracles.covers import minimum_hitting_set

_FEW_ENTRIES = 2_000
_LOW_LEVEL = 12


def _parameter(case: Case, guarantee: int) -> int | None:
    """q_opt or p_opt, or None when the optimum is out of reach."""
    lower, upper = case.settle()
    return lower - guarantee if lower == upper else None


def _keeps(case: Case, guarantee: Guarantee, trees: list[Tree]) -> Held:
    if dangling := [leaf for t in trees for leaf in t.keys() - t.values() - case.terminals]:
        raise Violated(f"the leaf {case.show_nodes(dangling[:1])} is no terminal")
    return guarantee.check(case, max(map(case.cost_of, trees)))


def _cover_trees(case: Case, finder: cover_approx.CoverFinder) -> tuple[list[Tree], int]:
    """The trees for several orders of the terminals, and the size of the cover."""
    q = _parameter(case, case.dimension)
    found = cover_approx.solve(case.terminals, q, finder=finder, deadline=case.deadline)
    if found is None:
        raise Violated(f"it says no at q = q_opt = {q}")
    trees = [found.tree]
    if len(case.terminals) * case.dimension <= _FEW_ENTRIES:
        falling = sorted(case.terminals, key=int.bit_count, reverse=True)
        for order in falling, case.rng("order").sample(falling, len(falling)):
            trees.append(cover_approx.build(case.terminals, found.cover, order, case.deadline))
    size = found.cover.bit_count()
    # The proof's own count, which is far tighter than the ratio and needs no optimum.
    most = case.dimension + size * max(len(case.terminals) - 2, 0)
    for tree in trees:
        if (cost := case.cost_of(tree)) > most:
            raise Violated(
                f"cost {cost} with a cover of {size}, above {most}: {case.show_tree(tree)}"
            )
    return trees, size


@claim(
    "theorem-3", "Algorithm 4 costs at most (1 + q) OPT, and says no when q is below τ.", effort=1
)
def theorem_3(case: Case) -> Held:
    trees, size = _cover_trees(case, cover_approx.FPT)
    if size and cover_approx.solve(case.terminals, size - 1, deadline=case.deadline) is not None:
        raise Violated(f"it returns a tree at q = {size - 1}, though its cover has {size}")
    return _keeps(case, guarantees.MINIMUM_COVER, trees)


@claim(
    "theorem-3-cover", "Algorithm 4's own vertex cover is as small as the SAT oracle's.", effort=1
)
def theorem_3_cover(case: Case) -> Held:
    least = case.minimum_cover.bit_count()
    cover = cover_approx.FPT.find(case.conflicts, None, case.deadline)
    if cover is None:
        raise Violated("it finds no cover")
    if any(rivals & ~cover for u, rivals in case.conflicts.items() if not cover >> u & 1):
        raise Violated(f"{case.show_characters(cover)} is no cover")
    if cover.bit_count() != least:
        raise Violated(f"it takes {case.show_characters(cover)}, and SAT takes {least}")
    return Held(f"τ = {least}")


@claim(
    "remark-3",
    "With a matching's vertices as the cover, it costs at most (1 + 2 q_opt) OPT.",
    effort=1,
)
def remark_3(case: Case) -> Held:
    return _keeps(case, guarantees.MATCHING_COVER, _cover_trees(case, cover_approx.MATCHING)[0])


def _hitting_trees(case: Case, finder: hitting_approx.HittingSetFinder) -> list[Tree]:
    """Algorithm 5 offers each node a few useful parents. The paper offers all, so try that too."""
    p = _parameter(case, len(case.terminals) - 1)
    offers: list[hitting_approx.ParentSets | None] = [None]
    if max_level(case) <= _LOW_LEVEL and len(case.terminals) * case.dimension <= _FEW_ENTRIES:
        offers.append(lambda nodes: [frozenset(hitting_approx.parents(node)) for node in nodes])
    trees = []
    for offer in offers:
        found = hitting_approx.solve(
            case.terminals, p, finder=finder, parent_sets=offer, deadline=case.deadline
        )
        if found is None:
            raise Violated(f"it says no at p = p_opt = {p}")
        if p is not None and found.min_steiner_nodes > p:
            raise Violated(f"it claims p_opt ≥ {found.min_steiner_nodes}, and p_opt = {p}")
        trees.append(found.tree)
    return trees


@claim(
    "theorem-4",
    "Algorithm 5 costs at most OPT + (ℓ - 2) p, one p less than the paper's bound.",
    effort=1,
)
def theorem_4(case: Case) -> Held:
    return _keeps(case, guarantees.MINIMUM_HITTING, _hitting_trees(case, hitting_approx.SEARCH))


@claim(
    "theorem-4-hitting-sets",
    "Algorithm 5's own hitting sets are as small as the SAT oracle's.",
    effort=1,
)
def theorem_4_hitting_sets(case: Case) -> Held:
    sizes = []

    def compare(family: Family, limit: int | None, deadline: Deadline) -> set[int]:
        ours = hitting_approx.SEARCH.find(family, limit, deadline)
        least = len(minimum_hitting_set(family, deadline.remaining))
        if ours is None or len(ours) != least or any(map(ours.isdisjoint, family)):
            raise Violated(
                f"it takes {case.show_nodes(ours or ())} for {len(family)} sets of parents, "
                f"and SAT takes {least}"
            )
        sizes.append(least)
        return ours

    finder = hitting_approx.HittingSetFinder(compare)
    hitting_approx.solve(case.terminals, finder=finder, deadline=case.deadline)
    given(sizes, "no step of its descents has parents to choose among")
    return Held(f"{len(sizes):,} compared; the largest has size {max(sizes)}")


@claim("remark-4-greedy", "With greedy hitting sets, it costs at most OPT + H(|R|) (ℓ - 1) p_opt.")
def remark_4_greedy(case: Case) -> Held:
    return _keeps(case, guarantees.GREEDY_HITTING, _hitting_trees(case, hitting_approx.GREEDY))


@claim("remark-4-matching", "With ℓ-approximate ones, it costs at most OPT + ℓ (ℓ - 1) p_opt.")
def remark_4_matching(case: Case) -> Held:
    return _keeps(case, guarantees.MATCHING_HITTING, _hitting_trees(case, hitting_approx.MATCHING))
