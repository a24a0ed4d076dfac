"""Every exact method proves the optimum that the brute force finds."""

import math
from contextlib import suppress
from functools import partial

from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import METHODS, PAPER_METHODS, SolveOptions
from msadh.methods.paper_methods import to_arborescence
from msadh.methods.result import Status
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.paper import perfect_phylogeny
from msadh.paper.hypercube import cost
from msadh.runtime.deadline import Deadline
from msadh_oracles.covers import minimum_vertex_cover

from .. import strategies
from ..cases import hard_matrices, plain_matrices
from ..cases.kinds import rng_for
from ..checks import truth
from ..checks.methods import EXACT_METHODS, solve
from ..checks.property import Property, Source, expect, given_that, holds
from ..checks.quantities import least_penalty

_SWEPT_IN_FULL = ("dp", "search-fpt")


def _agrees(method: str, instance: Instance, preprocess: bool = False) -> None:
    best = truth.optimum(instance)
    result = solve(instance, method, preprocess=preprocess)
    expect(result.status is Status.OPTIMAL, f"{method} ends as {result.status}")
    expect(
        result.bound_units == best,
        f"{method} says {result.cost} is optimal; the brute force gives {instance.to_cost(best)}",
    )


def _cases(method: str) -> tuple[Source, ...]:
    is_general = method not in PAPER_METHODS
    small = strategies.instances(7, 6, unknowns=is_general, weights=is_general, widths=True)
    return small, hard_matrices.draw_mixed if method == "auto" else plain_matrices.tangled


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


@holds(
    "exact.preprocessed",
    (strategies.instances(7, 8, widths=True), plain_matrices.tangled),
    oracle=True,
)
def isolated_characters_can_go_first(instance: Instance) -> None:
    for method in EXACT_METHODS:
        if method in PAPER_METHODS:
            _agrees(method, instance, preprocess=True)


class _AfterLooks(Deadline):
    """Expires once it has been looked at so often."""

    def __init__(self, looks: int) -> None:
        super().__init__()
        self._looks_left = looks

    @property
    def remaining(self) -> float:
        self._looks_left -= 1
        return math.inf if self._looks_left > 0 else 0.0


@holds("exact.stopped", plain_matrices.tangled, oracle=True)
def any_method_can_stop_at_any_moment(instance: Instance) -> None:
    truth.given_plain(instance)
    best, rng = truth.optimum(instance), rng_for(instance)
    for method in rng.sample([method for method in METHODS if method != "auto"], 3):
        looks, options = int(2 ** rng.uniform(0, 10)), SolveOptions(method, time_limit=2)
        with suppress(RefusedError):
            result = solve_instance(instance, options, within=_AfterLooks(looks))
            said = f"{method}, after {looks} looks, says {result.lower_bound} to {result.cost}"
            expect(result.bound_units <= best, f"{said}; the optimum is {best}")


@holds("exact.perfect-phylogeny", strategies.instances(widths=True), oracle=True, sweep=1)
def perfect_phylogeny_exactly_without_penalty(instance: Instance) -> None:
    truth.given_plain(instance)
    penalty = least_penalty(instance)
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
