"""Each route of the engine, forced in turn, against the oracles; and its promises on limits."""

from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from msadh.engine.control import Tuning
from msadh.methods.result import Result, Status
from msadh.model.instance import Instance
from msadh.model.topology import Topology

from ..cases import hard_matrices, thresholds
from ..cases.kinds import rng_for
from ..checks import routes, truth
from ..checks.certified import expect_certified
from ..checks.effort import run_for
from ..checks.property import Property, expect, given_that, holds

_CASES = hard_matrices.draw_mixed, hard_matrices.draw_mixed, hard_matrices.small
_MOST_TAXA, _MOST_CERTIFIED_TAXA = 40, 200
# Branching on weak bounds may take long, and annealing does not know when to end.
_POLLS = 600
_FALLBACK_POLLS = 35
# So few taxa leave no excuse for running out of polls.
_FEW_TAXA = 5


def _optimum(instance: Instance) -> int:
    given_that(instance.num_taxa <= _MOST_TAXA)
    return truth.optimum(instance)


def _run(instance: Instance, route: str, rng: Random, polls: int, **options: Any) -> Result:
    tuning: Tuning = routes.ROUTES[route]
    tuning = replace(tuning, reduce=rng.random() < 0.6, split=rng.random() < 0.6)
    options = {"seed": rng.getrandbits(16), "threads": rng.choice([1, 1, 1, 2]), **options}
    with thresholds.applied(thresholds.SHORT_SEARCH):
        return routes.run(instance, tuning, polls, certify=rng.random() < 0.7, **options)


def _expect_encloses(result: Result, best: int, route: str) -> None:
    truth.expect_consistent(result)
    expect(
        result.tree and result.bound_units <= best <= result.tree.units,
        f"{route} says {result.lower_bound} to {result.cost} ({result.status}); "
        f"the optimum is {result.instance.to_cost(best)}",
    )
    if result._proof is not None:
        expect_certified(result)


def _proves_the_optimum(route: str, instance: Instance) -> None:
    best = _optimum(instance)
    must_finish = instance.num_taxa <= _FEW_TAXA and not thresholds.are_lowered()
    polls = routes.POLLS_TO_FINISH if must_finish else _POLLS
    result = _run(instance, route, rng_for(instance), polls)
    _expect_encloses(result, best, route)
    if thresholds.are_weakened() or (result.stopped and not must_finish):
        return
    ending = f"runs out of {polls} polls" if result.stopped else "ends"
    expect(
        result.status is Status.OPTIMAL,
        f"{route} {ending} with a gap, from {result.lower_bound} to {result.cost}",
    )


def _encloses_the_optimum(route: str, instance: Instance) -> None:
    # The first passes over parts prove nothing, so they would leave the joining untried.
    best, polls = _optimum(instance), _POLLS if route == "parts" else _FALLBACK_POLLS
    _expect_encloses(_run(instance, route, rng_for(instance), polls), best, route)


PROPERTIES = [
    Property(f"engine.{route}", _CASES, partial(check, route), oracle=True, may_weaken=True)
    for names, check in [
        (routes.EXACT_ROUTES, _proves_the_optimum),
        (routes.FALLBACKS, _encloses_the_optimum),
    ]
    for route in names
]


@holds(
    "engine.past-the-oracles",
    (hard_matrices.draw_crowd, hard_matrices.draw_colony),
    at_scale=True,
    may_weaken=True,
)
def a_long_search_certifies_what_it_reports(instance: Instance) -> None:
    given_that(instance.num_taxa <= _MOST_CERTIFIED_TAXA)
    rng = rng_for(instance)
    tuning = routes.ROUTES[rng.choice(sorted(routes.ROUTES.keys() - {"recurrence", "racing"}))]
    result = run_for(instance, 2 ** rng.uniform(-5, -2), tuning, threads=rng.choice([1, 1, 2]))
    truth.expect_consistent(result)
    expect_certified(result)


@holds("engine.stopped", _CASES, oracle=True, may_weaken=True)
def a_run_can_stop_at_any_moment(instance: Instance) -> None:
    best, rng = _optimum(instance), rng_for(instance)
    for route in rng.sample(list(routes.ROUTES), 4):
        polls = int(2 ** rng.uniform(0, 6.5))
        _expect_encloses(_run(instance, route, rng, polls), best, f"{route}, after {polls} polls,")


@holds("engine.memory-limit", _CASES, oracle=True, may_weaken=True)
def any_memory_limit_leaves_a_tree_and_a_bound(instance: Instance) -> None:
    best, rng = _optimum(instance), rng_for(instance)
    for route in rng.sample(list(routes.ROUTES), 3):
        limit = 10 ** rng.uniform(-6, -1.5)
        result = _run(instance, route, rng, _FALLBACK_POLLS, memory_limit=limit)
        _expect_encloses(result, best, f"{route}, in {limit:.2g} GB,")
        may_give_up = route in routes.FALLBACKS or thresholds.are_weakened()
        is_excused = result.status is Status.OPTIMAL or result.stopped or may_give_up
        expect(is_excused, f"{route}, in {limit:.2g} GB, leaves a gap and gives no reason")


def _random_topology(rng: Random, num_taxa: int) -> Topology:
    """With polytomies, nodes of one child, and branches that lead to no taxon."""
    parents = (-1, *(rng.randrange(node) for node in range(1, rng.randint(1, 2 * num_taxa + 1))))
    return Topology.of(parents, tuple(rng.randrange(len(parents)) for _ in range(num_taxa)))


@holds("engine.start", _CASES, oracle=True, may_weaken=True)
def the_tree_is_never_worse_than_the_start(instance: Instance) -> None:
    best, rng = _optimum(instance), rng_for(instance)
    good = routes.run(instance, Tuning(), _POLLS).tree
    assert good is not None
    for start in (_random_topology(rng, instance.num_taxa), good.topology):
        route = rng.choice(["racing", "all-but-recurrence", "annealing", "row-prices"])
        result = _run(instance, route, rng, rng.choice([1, 3, 10, 20]), start=start)
        _expect_encloses(result, best, route)
        given = instance.to_cost(start.units(instance))
        expect(result.cost is not None and result.cost <= given, f"{given} became {result.cost}")


@holds("engine.repeatable", hard_matrices.draw_dense)
def the_same_seed_gives_the_same_tree(instance: Instance) -> None:
    given_that(instance.num_taxa <= _MOST_TAXA)
    rng = rng_for(instance)
    route, threads = rng.choice(["racing", "all-but-recurrence", "flow-mip"]), rng.randint(1, 2)
    first, second = (
        _run(instance, route, rng_for(instance), _POLLS, threads=threads) for _ in range(2)
    )
    given_that(not first.stopped)
    expect(first.newick == second.newick, f"{route} gives {first.newick}, then {second.newick}")
