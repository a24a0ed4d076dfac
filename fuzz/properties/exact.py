"""Every exact method proves the optimum that the brute force finds."""

from functools import partial

from msadh.methods.options import PAPER_METHODS
from msadh.methods.paper_methods import to_arborescence
from msadh.methods.result import Status
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.paper import perfect_phylogeny
from msadh.paper.hypercube import cost
from msadh_oracles.covers import minimum_vertex_cover

from .. import strategies
from ..checks import truth
from ..checks.methods import EXACT_METHODS, solve
from ..checks.property import Property, expect, given_that, holds

_SWEPT_IN_FULL = ("dp", "search-fpt")


def _agrees(method: str, instance: Instance, preprocess: bool = False) -> None:
    best = truth.optimum(instance)
    result = solve(instance, method, preprocess=preprocess)
    expect(result.status is Status.OPTIMAL, f"{method} ends as {result.status}")
    expect(
        result.bound_units == best,
        f"{method} says {result.cost} is optimal; the brute force gives {instance.to_cost(best)}",
    )


def _cases(method: str) -> strategies.Instances:
    is_general = method not in PAPER_METHODS
    return strategies.instances(7, 6, unknowns=is_general, weights=is_general, widths=True)


PROPERTIES = [
    Property(
        f"exact.{method}",
        _cases(method),
        partial(_agrees, method),
        oracle=True,
        sweep=1,
        dear=method not in _SWEPT_IN_FULL,
    )
    for method in EXACT_METHODS
]


@holds("exact.preprocessed", strategies.instances(7, 8, widths=True), oracle=True)
def isolated_characters_can_go_first(instance: Instance) -> None:
    for method in EXACT_METHODS:
        if method in PAPER_METHODS:
            _agrees(method, instance, preprocess=True)


@holds("exact.perfect-phylogeny", strategies.instances(widths=True), oracle=True, sweep=1)
def perfect_phylogeny_exactly_without_penalty(instance: Instance) -> None:
    truth.given_plain(instance)
    penalty = truth.least_penalty(instance)
    tree = perfect_phylogeny.solve(instance.terminals)
    expect((tree is None) == (penalty > 0), f"it answers {tree is not None} at penalty {penalty}")
    if tree is not None:
        truth.expect_valid(to_arborescence(instance, tree))
        expect(cost(tree) == truth.optimum(instance), f"the perfect phylogeny costs {cost(tree)}")


@holds("exact.vertex-cover-reduction", strategies.vertex_cover(9, 12), oracle=True, sweep=2)
def graph_costs_its_edges_and_a_cover(instance: Instance) -> None:
    edges = [bits.members(row) for row in instance.terminals - {0}]
    given_that(edges and all(len(edge) == 2 for edge in edges))
    found = solve(instance, "dp").cost
    known = len(edges) + len(minimum_vertex_cover((one, other) for one, other in edges))
    expect(found == known, f"dp gives {found}; the edges and a minimum cover make {known}")
