"""The oracles agree with one another, in each of their modes."""

from collections.abc import Callable
from functools import partial
from itertools import combinations

from msadh.model import bits
from msadh.model.instance import Instance
from msadh_oracles import brute_force, clade_table, flow, network, shapes, tree_sat, undirected
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import Row, TooLarge, distinct_rows
from msadh_oracles.tree import check_tree

from .. import strategies
from ..cases import hard_matrices
from ..checks import truth
from ..checks.property import NotApplicable, Property, expect, given_that, holds

_CASES = strategies.instances(7, 6, unknowns=True, weights=True, widths=True)
_MOST_TAXA, _MOST_CHARACTERS = 9, 7
_SECONDS = 5.0


def _rows(instance: Instance) -> list[Row]:
    rows = distinct_rows(instance.must, instance.allowed)
    given_that(len(rows) <= _MOST_TAXA and instance.present.bit_count() <= _MOST_CHARACTERS)
    return rows


def _model_agrees(
    solve: Callable[[network.Network, Clock], network.Solution], mode: str, instance: Instance
) -> None:
    rows, best, clock = _rows(instance), truth.optimum(instance), Clock(_SECONDS)
    try:
        found = solve(flow.MODES[mode](rows, instance.weights, clock), clock)
    except (TooLarge, TimeoutError):
        raise NotApplicable from None
    units = check_tree(instance.must, instance.allowed, instance.weights, found.edges)
    expect(
        units == found.cost == found.bound == best,
        f"its tree costs {units} and its bound is {found.bound}; the brute force gives {best}",
    )


PROPERTIES = [
    Property(f"oracles.{name}-{mode}", _CASES, partial(_model_agrees, solve, mode), oracle=True)
    for name, solve in (("flow", flow.solve), ("sat", tree_sat.solve))
    for mode in flow.MODES
]


@holds("oracles.brute-forces", (hard_matrices.draw_tiny, _CASES), oracle=True)
def parents_agree_with_shapes(instance: Instance) -> None:
    rows, clock = _rows(instance), Clock(_SECONDS)
    try:
        by_parents = brute_force.cheapest_parents(rows, instance.weights, clock)
        by_shapes = shapes.cheapest_shape(rows, instance.weights, clock)
    except TimeoutError:
        raise NotApplicable from None
    expect(by_parents == by_shapes, f"choosing parents gives {by_parents}, and shapes {by_shapes}")


@holds("oracles.clade-table", hard_matrices.draw_few, oracle=True)
def the_table_of_clades_agrees_with_shapes(instance: Instance) -> None:
    complete, clock = instance.with_unknowns_as_zero(), Clock(_SECONDS)
    rows = distinct_rows(complete.must, complete.allowed)
    given_that(len(rows) < _MOST_TAXA)
    cost, edges = clade_table.cheapest_tree(complete.must, complete.weights, Clock(None))
    units = check_tree(complete.must, complete.allowed, complete.weights, edges)
    try:
        best = shapes.cheapest_shape(rows, complete.weights, clock)
    except TimeoutError:
        raise NotApplicable from None
    expect(cost == units == best, f"it gives {cost}, with a tree of {units}; shapes give {best}")


@holds("oracles.undirected", strategies.uniform(4, 4), oracle=True)
def the_undirected_tree_is_the_cheapest_spanning_one(instance: Instance) -> None:
    """A tree on k terminals branches at no more than k - 2 other vertices."""
    terminals = instance.terminals
    given_that(instance.num_characters <= 4 and len(terminals) <= 5)
    others = set(range(1 << instance.num_characters)) - terminals
    extras = (extra for size in range(4) for extra in combinations(others, size))
    best = min(_spanning_cost(terminals.union(extra)) for extra in extras)
    found = undirected.undirected_optimum(terminals)
    expect(found == best, f"it gives {found}, and spanning trees give {best}")


def _spanning_cost(vertices: frozenset[int]) -> int:
    distance, cost = {vertex: vertex.bit_count() for vertex in vertices}, 0
    while distance:
        cost += distance.pop(nearest := min(distance, key=distance.__getitem__))
        distance = {v: min(far, (v ^ nearest).bit_count()) for v, far in distance.items()}
    return cost


@holds("oracles.all-optimal-trees", strategies.instances(5, 4, weights=True), oracle=True)
def every_optimal_tree_is_listed(instance: Instance) -> None:
    terminals = sorted(instance.terminals)
    given_that(instance.is_complete and instance.num_characters <= 4 and len(terminals) <= 6)
    listed = list(brute_force.optimal_arborescences(terminals, instance.weights))
    # Every choice of parents, with no pruning at all.
    expected = []
    pending: list[dict[int, int]] = [{}]
    while pending:
        parent_of = pending.pop()
        orphan = max({*terminals, *parent_of.values()} - parent_of.keys())
        if orphan:
            pending += [parent_of | {orphan: orphan ^ 1 << j} for j in bits.members(orphan)]
        elif sum(instance.units_of(v ^ up) for v, up in parent_of.items()) == truth.optimum(
            instance
        ):
            expected.append(sorted((up, vertex) for vertex, up in parent_of.items()))
    expect(
        sorted(map(sorted, listed)) == sorted(expected),
        f"it lists {len(listed)} trees, which are not the {len(expected)} optimal ones",
    )
