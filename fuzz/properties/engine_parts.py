"""The engine's reductions, splits and recurrences, each on its own, against the oracles."""

import math
from contextlib import closing
from dataclasses import replace
from functools import partial
from random import Random

import numpy as np

from msadh.engine.kernel_cache import ensure_compiled
from msadh.engine.matrix import BitMatrix, column_counts, to_ints
from msadh.engine.reducing import reduction
from msadh.engine.reducing.components import find_components, graft
from msadh.engine.subsets import recurrence
from msadh.engine.topologies import trie_topology
from msadh.model.instance import MAX_WEIGHT, Instance
from msadh.model.topology import Topology

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..certificates import pricing
from ..checks import routes, truth
from ..checks.property import Property, expect, given_that, holds

_CASES = hard_matrices.draw_few, hard_matrices.small
_MOST_TAXA, _MOST_PRICED_TAXA = 14, 8


def _matrix(instance: Instance) -> BitMatrix:
    given_that(instance.num_taxa <= _MOST_TAXA)
    return BitMatrix.of(instance)


def _instance(matrix: BitMatrix, like: Instance) -> Instance:
    plain = Instance.from_bits(matrix.width, to_ints(matrix.must), to_ints(matrix.allowed))
    weights = tuple(matrix.weights.tolist())
    # Merged columns may weigh more than a user's column can.
    given_that(max(weights, default=0) <= MAX_WEIGHT * like.scale)
    return replace(plain, weights=weights, scale=like.scale)


def _some_topologies(matrix: BitMatrix, rng: Random) -> list[Topology]:
    parents = [-1, *(rng.randrange(node) for node in range(1, matrix.num_rows + 2))]
    placement = [rng.randrange(len(parents)) for _ in range(matrix.num_rows)]
    return [Topology.of(parents, placement), trie_topology(matrix)]


def _units(topology: Topology, instance: Instance) -> int:
    return topology.units(instance)


def _expect_faithful(instance: Instance, reduced: reduction.Reduction) -> None:
    """The optimum drops by what is settled, and any tree lifts for that much at most."""
    rest = _instance(reduced.matrix, instance)
    whole, left = truth.optimum(instance), truth.optimum(rest)
    expect(whole == left + reduced.settled, f"{whole} units become {left} + {reduced.settled}")
    for topology in _some_topologies(reduced.matrix, rng_for(instance)):
        before, after = _units(topology, rest), _units(reduced.lift(topology), instance)
        expect(after <= before + reduced.settled, f"{before} + {reduced.settled} lifts to {after}")


@holds("engine_parts.all-reductions", _CASES, oracle=True)
def the_reductions_together(instance: Instance) -> None:
    _expect_faithful(instance, reduction.reduce_matrix(_matrix(instance), routes.new_control()))


@holds("engine_parts.repeated-rows", _CASES, oracle=True)
def repeated_and_empty_rows_and_idle_columns(instance: Instance) -> None:
    reduced = reduction.keep_whole(_matrix(instance))
    given_that(reduced.matrix.num_rows < instance.num_taxa)
    _expect_faithful(instance, reduced)


@holds("engine_parts.completed-rows", _CASES, oracle=True)
def a_row_that_another_completes(instance: Instance) -> None:
    matrix = _matrix(instance)
    rows, stand_in = reduction._choose_rows(matrix, routes.new_control())
    given_that(len(rows) < len(reduction._choose_rows(matrix, None)[0]))
    columns = np.arange(matrix.width)
    reduced = reduction.Reduction(matrix.with_rows(rows), rows, columns, 0, (stand_in,))
    _expect_faithful(instance, reduced)


@holds("engine_parts.equal-columns", _CASES, oracle=True)
def equal_columns_merge(instance: Instance) -> None:
    matrix = _matrix(instance)
    given_that(matrix.width)
    merged, column_of = reduction._merge_columns(matrix)
    given_that(merged.width < matrix.width)
    rows = np.arange(matrix.num_rows)
    _expect_faithful(instance, reduction.Reduction(merged, rows, column_of, 0, ()))


def _components_add_up(is_complete: bool, instance: Instance) -> None:
    matrix = reduction.keep_whole(_matrix(instance)).matrix
    given_that(matrix.is_complete == is_complete)
    components = find_components(matrix, routes.new_control())
    given_that(components)
    parts = [_instance(component.matrix, instance) for component in components]
    whole, optima = truth.optimum(instance), [truth.optimum(part) for part in parts]
    expect(whole == sum(optima), f"{whole} units split into {optima}")
    rng = rng_for(instance)
    topologies = [rng.choice(_some_topologies(component.matrix, rng)) for component in components]
    apart = sum(map(_units, topologies, parts))
    joined = graft(matrix.num_rows, [component.rows for component in components], topologies)
    together = _units(joined, _instance(matrix, instance))
    expect(together <= apart, f"trees of {apart} units in all are grafted into one of {together}")


PROPERTIES = [
    Property(f"engine_parts.{name}", cases, partial(_components_add_up, is_complete), oracle=True)
    for name, cases, is_complete in [
        ("split-by-conflicts", _CASES, True),
        ("split-by-rows", (hard_matrices.draw_composite, hard_matrices.small), False),
    ]
]


@holds("engine_parts.recurrences", hard_matrices.draw_mixed, oracle=True)
def plain_and_blocked_tables_agree(instance: Instance) -> None:
    matrix = reduction.keep_whole(_matrix(instance)).matrix
    given_that(matrix.num_rows)
    best, rng = truth.optimum(instance), rng_for(instance)
    plain = recurrence.tabulate_plainly(matrix)
    found = int(column_counts(matrix.must, matrix.width) @ matrix.weights - plain[-1])
    expect(found == best, f"the plain recurrence gives {found} units, not {best}")
    low_rows, control = rng.randint(1, 8), routes.new_control(threads=rng.randint(1, 2))
    blocked = routes.finish(recurrence.tabulate_in_blocks(matrix, control, low_rows))
    control.close()
    expect(np.array_equal(plain, blocked), f"blocks of {low_rows} rows give another table")


@holds("engine_parts.contest", _CASES, oracle=True)
def a_contest_finds_whatever_undercuts_its_prices(instance: Instance) -> None:
    given_that(0 < instance.num_taxa <= _MOST_PRICED_TAXA and any(instance.weights))
    rng, costs = rng_for(instance), pricing.optima(instance)
    control = routes.new_control(threads=rng.choice([1, 2]))
    ensure_compiled(control)
    from msadh.engine.subsets.contest import Digits, PriceContest

    def held(taxa: list[int], prices: list[int], margin: int) -> PriceContest:
        matrix = Digits.of(BitMatrix.of(instance).with_rows(np.array(taxa)), 1)
        surplus = np.array([costs[1 << taxon] for taxon in taxa]) - prices
        contest = PriceContest(matrix, surplus, margin, control)
        routes.finish(contest.run(math.inf))
        return contest

    with closing(control):
        prices = pricing.highest_prices(costs, rng)
        expect(not held(*pricing.in_a_crowd(prices, rng), 0).undercutting, f"{prices} are undercut")
        for taxon in range(len(prices)):
            more = [price + (other == taxon) for other, price in enumerate(prices)]
            expect(held(*pricing.in_a_crowd(more, rng), 0).undercutting, f"{more} pass")
        gap = costs[-1] - sum(prices)
        contest = held(list(range(len(prices))), prices, gap + 1)
    expect(contest.surplus_of_all == gap, f"{prices} leave {contest.surplus_of_all}, not {gap}")
    expect(_units(contest.topology(), instance) == costs[-1], f"{prices} lead to a dear tree")
