"""Each variant of Algorithms 4 and 5 keeps its bound, and never rejects a yes-instance."""

from collections.abc import Sequence
from functools import partial

from msadh.methods.options import COVERS, HITTING_SETS
from msadh.methods.paper_methods import COVER_FINDERS, HITTING_SET_FINDERS, to_arborescence
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.paper import cover_approx, hitting_approx
from msadh.paper.hitting_set import Family, minimum_hitting_set
from msadh.paper.hypercube import Tree
from msadh.runtime.deadline import Deadline
from msadh_oracles import covers

from .. import strategies
from ..cases import plain_matrices
from ..cases.kinds import rng_for
from ..checks import greedy_steps, truth
from ..checks.methods import solve
from ..checks.property import Property, Ratio, Violation, expect, holds
from ..checks.quantities import least_penalty, least_steiner_nodes, optimum

_CASES = (
    strategies.instances(8, 7, widths=True)
    | strategies.tight(12, 9)
    | strategies.vertex_cover(9, 9),
    plain_matrices.tangled,
    plain_matrices.levelled,
)
_LITERAL_WIDTH = 12
_STEP_JUDGES = {"greedy": greedy_steps.expect_greedy, "matching": greedy_steps.expect_matching}


def _cover_keeps_its_bound(variant: str, instance: Instance) -> dict[str, Ratio]:
    truth.given_plain(instance)
    q, rng = least_penalty(instance), rng_for(instance)
    most = (1 + (2 if variant == "matching" else 1) * q) * optimum(instance)
    # The bound holds in any order of attachment, and is tight when the highest go first.
    order = sorted(instance.terminals, key=int.bit_count, reverse=True)
    if rng.random() < 0.5:
        rng.shuffle(order)
    found = cover_approx.solve(instance.terminals, q, finder=COVER_FINDERS[variant], order=order)
    if found is None:
        raise Violation(f"it says no for q = {q}, which is the least penalty")
    expect(found.min_penalty <= q, f"it proves a penalty of {found.min_penalty}, above {q}")
    ratio = 2 if variant == "matching" else 1
    is_tight = 0 <= ratio * found.min_penalty - found.cover.bit_count() < ratio
    expect(
        is_tight, f"a cover of {found.cover.bit_count()} proves a penalty of {found.min_penalty}"
    )
    tree = _validated(instance, found.tree)
    repeated = sum(1 << character for character in tree.bad_characters)
    expect(not repeated & ~found.cover, "a character outside the cover is gained twice")
    greedy_steps.expect_nearest_attachments(found.tree, found.cover, order)
    return _within(instance, most, tree, "cover-approx", cover=variant, q=q)


def _hitting_keeps_its_bound(variant: str, instance: Instance) -> dict[str, Ratio]:
    truth.given_plain(instance)
    p, terminals = least_steiner_nodes(instance), instance.terminals
    top = max(map(int.bit_count, terminals))
    factors = {"greedy": sum(1 / k for k in range(1, len(terminals) + 1)), "matching": top}
    per_node = factors[variant] * (top - 1) if variant in factors else max(top - 2, 0)
    is_literal = top <= _LITERAL_WIDTH and rng_for(instance).random() < 0.5
    found = hitting_approx.solve(
        terminals,
        p,
        finder=_judged(variant),
        parent_sets=_all_parents if is_literal else None,
    )
    if found is None:
        raise Violation(f"it says no for p = {p}, which is the least number of Steiner nodes")
    expect(found.min_steiner_nodes <= p, f"it proves p ≥ {found.min_steiner_nodes}, above {p}")
    orphans = [
        row for row in terminals if row and terminals.isdisjoint(hitting_approx.parents(row))
    ]
    least = len(covers.minimum_hitting_set(_all_parents(orphans)))
    is_tight = least / max(factors.get(variant, 1), 1) - 1e-9 <= found.min_steiner_nodes <= least
    expect(is_tight, f"it proves p ≥ {found.min_steiner_nodes}, and the parents alone need {least}")
    most = optimum(instance) + per_node * p
    tree = _validated(instance, found.tree)
    return _within(instance, most, tree, "hitting-approx", hitting_set=variant, p=p)


def _judged(variant: str) -> hitting_approx.HittingSetFinder:
    """The variant's finder, with each step of the descent held to what the variant promises."""
    finder = HITTING_SET_FINDERS[variant]

    def find(family: Family, limit: int | None, deadline: Deadline) -> set[int] | None:
        found = finder.find(family, limit, deadline)
        if found is not None and variant in _STEP_JUDGES:
            _STEP_JUDGES[variant](family, found)
        elif found is not None:
            least = len(covers.minimum_hitting_set(family) or ())
            expect(len(found) == least, f"a step takes {len(found)} parents, where {least} do")
        return found

    return finder._replace(find=find)


def _all_parents(nodes: Sequence[int]) -> Family:
    return [frozenset(hitting_approx.parents(node)) for node in nodes]


def _validated(instance: Instance, edges: Tree) -> Arborescence:
    tree = to_arborescence(instance, edges)
    truth.expect_valid(tree)
    leaves = edges.keys() - edges.values()
    expect(leaves <= instance.terminals, "a leaf of its tree is not a terminal")
    return tree


def _within(
    instance: Instance, most: float, bare: Arborescence, method: str, **settings: object
) -> dict[str, Ratio]:
    """Both the bare algorithm's tree and the method's, which reduces first, cost at most `most`."""
    best = optimum(instance)
    result = solve(instance, method, preprocess=rng_for(instance).random() < 0.3, **settings)
    if result.tree is None:
        raise Violation(f"{method} ends as {result.status} on a yes-instance")
    expect(result.bound_units <= best, f"its lower bound is {result.lower_bound}, above {best}")
    for cost in (bare.units, result.tree.units):
        expect(best <= cost <= most, f"it costs {cost}; the optimum is {best}, the bound {most:g}")
    if most == best:
        return {}
    worst = max(bare.units, result.tree.units)
    share = Ratio((worst - best) / (most - best), 1)
    return truth.cost_ratio(worst, best, most) | {"excess/allowed": share}


PROPERTIES = [
    Property(
        f"approximations.{family}-{variant}",
        _CASES,
        partial(check, variant),
        oracle=True,
        sweep=1,
        dear=True,
    )
    for family, variants, check in [
        ("cover", COVERS, _cover_keeps_its_bound),
        ("hitting", HITTING_SETS, _hitting_keeps_its_bound),
    ]
    for variant in variants
]


@holds("approximations.hitting-search-depth", strategies.instances())
def search_is_bounded_by_p(instance: Instance) -> None:
    """The running time of Algorithm 5 rests on it."""
    truth.given_plain(instance)
    p = rng_for(instance).randrange(3)

    def find(family: Family, limit: int | None, deadline: Deadline) -> set[int] | None:
        expect(limit is not None and limit <= p, f"it searches to depth {limit} for p = {p}")
        return minimum_hitting_set(family, limit, deadline)

    hitting_approx.solve(instance.terminals, p, finder=hitting_approx.HittingSetFinder(find))
