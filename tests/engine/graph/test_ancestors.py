from itertools import combinations

import numba
import numpy as np
import pytest

from msadh.engine.kernels.neighbours import Scratch, add_to_index, empty_index, find_near
from msadh.engine.matrix import Matrix, to_ints, unpack

SIZES = [(9, 10, 0, 1), (9, 10, 0.25, 7), (7, 70, 0.125, 1_000_000), (12, 16, 0.125, 3)]


@numba.njit
def near_places(index, must, allowed, weights, state, limit, scratch):
    for place in range(len(allowed)):
        add_to_index(index, place, allowed, place)
    return scratch.found[: find_near(index, len(allowed), must, state, weights, limit, scratch)]


@pytest.mark.parametrize("heaviest", [1, 4, 1000])
def test_the_index_misses_no_state_within_the_limit(draw, heaviest):
    # More states than one tile of the search holds.
    matrix = Matrix.of(draw(0, 8300, 70, 0.25, heaviest))
    ones, allowed = (unpack(half, 70) for half in (matrix.must, matrix.allowed))
    index, scratch = empty_index(70, 8300), Scratch.of(70, 8300, 128)
    for state in (0, 64, 8299):
        prices = (ones[state] > allowed) @ matrix.weights
        for limit in (1, *np.quantile(prices, [0.01, 0.5, 1]).astype(int) + 1):
            rows = matrix.must, matrix.allowed, matrix.weights
            found = set(near_places(index, *rows, state, limit, scratch).tolist())
            within = set(np.flatnonzero(prices < limit).tolist())
            # Prices are rounded only when the limit needs more than the counters' six bits.
            assert found == within if limit <= 64 else found >= within


@pytest.mark.parametrize("share", [0.1, 0.25, 1])
@pytest.mark.parametrize("size", SIZES)
def test_the_graph_has_the_merges_and_arcs_of_its_definition(draw, ancestors_of, size, share):
    instance = draw(1, *size)
    matrix, ancestors = ancestors_of(instance, int(share * sum(instance.weights)) + 1)
    states = list(zip(to_ints(ancestors.must), to_ints(ancestors.allowed), strict=True))
    number = {state: place for place, state in enumerate(states)}
    assert len(number) == len(states)
    assert [states[state] for state in ancestors.row_states] == list(
        zip(to_ints(matrix.must), to_ints(matrix.allowed), strict=True)
    )

    ones, allowed = (unpack(half, matrix.width) for half in (ancestors.must, ancestors.allowed))
    pays = (ones * matrix.weights) @ (1 - allowed.T)
    is_willing = pays < ancestors.radius[:, None]
    arcs = {}
    for one, other in combinations(range(len(states)), 2):
        if is_willing[one, other] and is_willing[other, one] and states[one][0] & states[other][0]:
            both = states[one][1] & states[other][1]
            merged = number[(states[one][0] | states[other][0]) & both, both]
            assert merged >= other
            arcs |= {(one, merged): pays[one, other], (other, merged): pays[other, one]}
    arcs = {arc: cost for arc, cost in arcs.items() if arc[0] != arc[1]}
    expected = {
        (tail, head, cost)
        for (tail, head), cost in arcs.items()
        if not any(
            arcs.get((tail, via), np.inf) + arcs.get((via, head), np.inf) <= cost
            for via in range(tail + 1, head)
        )
    }
    expected |= {(state, len(states), radius) for state, radius in enumerate(ancestors.radius)}
    graph = ancestors.graph
    assert set(zip(graph.tail, graph.head, graph.cost, strict=True)) == expected


def test_a_whole_graph_has_only_real_escapes(draw, ancestors_of):
    instance = draw(0, 10, 12, 0.125)
    assert ancestors_of(instance)[1].is_real.all()
    assert not ancestors_of(instance, radius=1)[1].is_real.all()
