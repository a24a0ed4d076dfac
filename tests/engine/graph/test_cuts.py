from collections import Counter

import numpy as np
import pytest

from msadh.engine.graph.cuts import Cuts, shortfalls
from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.keys import pack_keys
from msadh.engine.graph.relaxation import Relaxation, Setting
from msadh.thresholds import graph_sizes

SCALE = 1 << 20


def rings(sizes):
    """In each ring, neighbouring terminals can share a state, whose way out costs 1."""
    arcs, count = [], sum(sizes)
    for first, size in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        arcs += [
            (first + i, count + first + (i + j) % size, 0) for i in range(size) for j in (0, 1)
        ]
    arcs += [(count + state, 2 * count, 1) for state in range(count)]
    tail, head, cost = np.array(arcs).T.copy()
    states = np.arange(2 * count + 1)
    return Digraph(tail, head, cost, states < count, states, np.arange(len(arcs)))


def best_dual(graph, control):
    hashes = np.random.default_rng(0).integers(1 << 63, size=(2, 200)).astype(np.uint64)
    relaxation = Relaxation(graph, Setting(*hashes, 1.0, SCALE, control), None)
    return max(relaxation.rounds(lambda: 100, is_root=True), key=lambda dual: dual.total)


@pytest.mark.parametrize(("most_cuts", "total"), [(0, 11), (400, 13)])
def test_cuts_close_the_gap_of_each_odd_ring(control, monkeypatch, most_cuts, total):
    monkeypatch.setattr(graph_sizes, "MOST_NEW_CUTS", most_cuts)
    dual = best_dual(rings([3, 3, 4, 5, 7]), control)
    assert total - 0.1 < dual.total / SCALE <= total


def test_a_part_keeps_the_cuts_among_its_terminals(control):
    dual, first = best_dual(rings([3, 5]), control), np.arange(3)
    recorded = dual.record().of_terminals(first)
    assert {moat[0] for cut in recorded.cuts for moat in cut.moats} == {0, 1, 2}
    own = recorded.values[recorded.terminals == recorded.states].sum()
    by_cuts = sum(cut.value * (len(cut.moats) + 1) // 2 for cut in recorded.cuts)
    assert dual.total_of(first) == own + by_cuts == pytest.approx(2 * SCALE, rel=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_any_moats_make_a_cut_that_every_tree_meets(draw, ancestors_of, seed):
    graph = ancestors_of(draw(seed, 9, 12, 0.125 * (seed % 2)))[1].graph.simplify()
    rng, cut = np.random.default_rng(seed), np.repeat(np.arange(6), [1, 3, 3, 5, 3, 7])
    terminal = rng.choice(graph.terminals, len(cut))
    has = rng.random((len(cut), graph.sink + 1)) < 0.4
    has[np.arange(len(cut)), terminal], has[:, -1] = True, False
    crossings = Cuts(cut, terminal, pack_keys(*np.nonzero(has))).crossings(graph)

    leaves = has[:, graph.tail] & ~has[:, graph.head]
    expected = Counter()
    for number in range(6):
        for arc, count in enumerate(leaves[cut == number].sum(axis=0)):
            expected[arc, number] = np.ceil(count / 2)
    assert Counter(zip(crossings.arcs, crossings.cuts, strict=True)) == expected
    for usage in rng.random((20, len(graph.tail))):
        tree = np.bincount(graph.round(usage), minlength=len(usage))
        assert shortfalls(crossings, tree).max() <= 0


def test_a_moat_takes_in_the_new_states_that_it_reaches_for_free():
    graph, none = rings([3]), np.zeros(1, np.int64)
    flooded = Cuts(none, none, none).flooded(graph, np.arange(7) == 4)
    assert flooded.members.tolist() == [0, 4]
