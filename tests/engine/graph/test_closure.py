from itertools import combinations

import numpy as np
import pytest

from msadh.engine.graph.closure import Closure
from msadh.engine.matrix import BitMatrix
from msadh.engine.reducing.reduction import keep_whole
from msadh.thresholds import graph_sizes
from msadh_fuzz.checks.routes import finish

SIZES = [(9, 10, 0, 1), (9, 10, 0.25, 7), (7, 600, 0.125, 1_000_000), (12, 16, 0.125, 3)]


def expect_the_graph_of_its_definition(matrix, ancestors):
    rows = [
        np.unpackbits(half.view(np.uint8), 1, matrix.width, "little") > 0
        for half in (matrix.must, matrix.allowed)
    ]

    def merge(one, other):
        return (one[0] | other[0]) & one[1] & other[1], one[1] & other[1]

    def name(state):
        return np.packbits(state).tobytes()

    states = []
    for first, second in ancestors.sources.tolist():
        is_row = first < 0
        states.append(
            [half[second] for half in rows] if is_row else merge(states[first], states[second])
        )
    number = {name(state): place for place, state in enumerate(states)}
    assert len(number) == len(states)
    assert ancestors.row_states.tolist() == [number[name(row)] for row in zip(*rows, strict=True)]

    ones, allowed = np.swapaxes(states, 0, 1)
    assert (ancestors.radius <= ones @ matrix.weights).all()
    pays = (ones * matrix.weights) @ ~allowed.T
    is_willing, arcs = pays < ancestors.radius[:, None], {}
    for one, other in combinations(range(len(states)), 2):
        if is_willing[one, other] and is_willing[other, one] and (ones[one] & ones[other]).any():
            merged = number[name(merge(states[one], states[other]))]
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
    assert sorted(zip(graph.tail, graph.head, graph.cost, strict=True)) == sorted(expected)


@pytest.mark.parametrize("share", [0.1, 0.25, 1])
@pytest.mark.parametrize("size", SIZES)
def test_a_graph_built_at_once_is_that_of_its_definition(draw, ancestors_of, size, share):
    instance = draw(1, *size)
    radius = int(share * sum(instance.weights)) + 1
    expect_the_graph_of_its_definition(*ancestors_of(instance, radius))


@pytest.mark.parametrize("size", SIZES)
def test_so_is_one_that_is_widened_undone_and_narrowed(draw, control, size, monkeypatch):
    for name, value in {"FIRST_STATES": 2, "WORK_PER_SLICE": 300, "UNSORTED_STATES": 2}.items():
        monkeypatch.setattr(graph_sizes, name, value)
    matrix = keep_whole(BitMatrix.of(draw(2, *size))).matrix
    closure, rng, undone = Closure(matrix, 0, control), np.random.default_rng(0), 0
    for turn in range(1, 10):
        ancestors = closure.ancestors()
        expect_the_graph_of_its_definition(matrix, ancestors)
        states, radii = ancestors.stored, ancestors.radius
        if turn % 7 == 0:
            finish(closure.narrow(states, rng.integers(radii // 2, radii + 1)))
            continue
        wider = radii + rng.integers(0, matrix.weights.sum() // 10 + 2, len(states))
        budgets = rng.integers(0, 12, len(states))
        before, added = closure.num_arcs, finish(closure.widen(states, wider, budgets))
        assert closure.num_arcs == before + added[added <= budgets].sum()
        undone += (added > budgets).sum()
    assert undone and closure.num_arcs


def test_a_whole_graph_has_only_real_escapes(draw, ancestors_of):
    instance = draw(0, 10, 12, 0.125)
    assert ancestors_of(instance)[1].is_real.all()
    assert not ancestors_of(instance, radius=1)[1].is_real.all()
