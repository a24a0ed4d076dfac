"""The sizes that labs have. The truth is a checked certificate, a planted optimum, or agreement."""

from dataclasses import replace
from functools import lru_cache
from random import Random
from typing import Any

from msadh.generators.variations import shuffled
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.paper.conflicts import conflict_graph
from msadh.runtime.progress import Progress
from msadh_oracles import gametes
from msadh_oracles.clock import Clock

from ..cases import large_matrices
from ..cases.kinds import MATRIX_AND_DATA, rng_for
from ..checks import truth
from ..checks.certified import expect_certified
from ..checks.effort import run_for
from ..checks.methods import solve
from ..checks.property import Property, expect, given_that, holds

Planting = tuple[int, int]
"""A seed and a number of taxa. With fewer rows or columns the optimum would not be known."""


@lru_cache(maxsize=2)
def _planted(seed: int, taxa: int) -> large_matrices.Planted:
    return large_matrices.planted(Random(seed), taxa, is_plain=seed % 3 == 0)


def _planting(rng: Random) -> Planting:
    return rng.getrandbits(32), large_matrices.num_taxa(rng)


def _plain_planting(rng: Random) -> Planting:
    return 3 * rng.getrandbits(30), large_matrices.num_taxa(rng, 1000)


_PLANTING = replace(
    MATRIX_AND_DATA,
    save=lambda case: MATRIX_AND_DATA.save((_planted(*case).instance, case)),
    load=lambda path: tuple(MATRIX_AND_DATA.load(path)[1]),
    key=lambda case: case,
    show=lambda case: f"{case[1]} taxa, planted from the seed {case[0]}",
    smaller=lambda case: ((case[0], n) for n in (case[1] // 8, case[1] // 2, case[1] - 1) if n),
    rows=lambda case: MATRIX_AND_DATA.rows(_planted(*case)),
    shrink_by_hypothesis=False,
)


def _run(instance: Instance, rng: Random, **options: Any) -> Result:
    given_that(instance.num_taxa <= 2 * large_matrices.MOST_TAXA)
    seconds = (0.05 + 2e-4 * instance.num_taxa) * 2 ** rng.uniform(-1, 2)
    options = {"seed": rng.getrandbits(16), "threads": rng.choice([1, 1, 2]), **options}
    reports: list[Progress] = []
    result = run_for(instance, seconds, progress=reports.append, **options)
    truth.expect_consistent(result)
    for report in reports:
        is_true = report.lower_bound <= (result.cost or 0) and (
            report.cost is None or report.cost >= result.lower_bound
        )
        expect(is_true, f"it reports {report}, and ends at {result.lower_bound} to {result.cost}")
    return result


def _is_certified(instance: Instance) -> None:
    expect_certified(_run(instance, rng_for(instance)))


PROPERTIES = [
    Property(f"large.{draw.__name__}", draw, _is_certified, may_weaken=True, at_scale=True)
    for draw in (large_matrices.lineage, large_matrices.binary)
]


def _expect_around(result: Result, best: int) -> None:
    expect(
        result.tree and result.bound_units <= best <= result.tree.units,
        f"{result.method} says {result.lower_bound} to {result.cost}; "
        f"the planted optimum is {result.instance.to_cost(best)}",
    )


@holds("large.planted", _planting, kind=_PLANTING, may_weaken=True, at_scale=True)
def the_planted_optimum_is_enclosed(case: Planting) -> None:
    instance, best = _planted(*case)
    _expect_around(_run(instance, Random(case[0]), certify=False), best)


@holds("large.approximations", _plain_planting, kind=_PLANTING)
def the_approximations_enclose_it_too(case: Planting) -> None:
    (instance, best), rng = _planted(*case), Random(case[0])
    variants: list[tuple[str, dict[str, str]]] = [
        *(("cover-approx", {"cover": cover}) for cover in ("fpt", "matching")),
        *(("hitting-approx", {"hitting_set": kind}) for kind in ("greedy", "matching")),
    ]
    method, settings = rng.choice(variants)
    _expect_around(solve(instance, method, preprocess=rng.random() < 0.3, **settings), best)


@holds("large.agreement", large_matrices.either, may_weaken=True, at_scale=True)
def seeds_threads_and_orders_agree(instance: Instance) -> None:
    """No run's bound is above another's tree."""
    rng = rng_for(instance)
    orders = shuffled(rng, instance.num_taxa), shuffled(rng, instance.num_characters)
    permuted = instance.select(taxa=orders[0], characters=orders[1])
    runs = [_run(one, rng, threads=n, certify=False) for n, one in ((1, instance), (2, permuted))]
    bound, cost = max(run.lower_bound for run in runs), min(run.cost or 0 for run in runs)
    expect(bound <= cost, f"one run proves {bound}, and another finds a tree of {cost}")


@holds("large.conflict-graph", large_matrices.plain, oracle=True)
def the_conflict_graph_is_the_oracles(instance: Instance) -> None:
    found, known = (
        conflict_graph(instance.terminals),
        gametes.conflicts(instance.terminals, Clock()),
    )
    wrong = sorted(j for j in found.keys() | known.keys() if found.get(j) != known.get(j))
    expect(not wrong, f"the two graphs differ at the characters {wrong[:10]}")
