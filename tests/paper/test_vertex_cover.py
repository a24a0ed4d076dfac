import random
from itertools import combinations

import pytest

from msadh.errors import RefusedError
from msadh.model import bits
from msadh.paper.vertex_cover import MAX_KERNEL, clique_bound, matching_cover, minimum_cover
from msadh_oracles.covers import minimum_vertex_cover


def graph_of(edges):
    graph = {}
    for one, other in edges:
        graph[one] = graph.get(one, 0) | 1 << other
        graph[other] = graph.get(other, 0) | 1 << one
    return graph


def random_edges(rng):
    """Several vertices share a kind, and with it their neighbours."""
    kinds = [rng.randrange(14) for _ in range(rng.randint(0, 18))]
    density = rng.choice([0.15, 0.3, 0.6])
    joined = {frozenset(pair) for pair in combinations(range(14), 2) if rng.random() < density}
    return [(u, v) for u, v in combinations(range(len(kinds)), 2) if {kinds[u], kinds[v]} in joined]


def test_agrees_with_the_sat_cover():
    rng = random.Random(0)
    for _ in range(200):
        edges = random_edges(rng)
        graph, least = graph_of(edges), len(minimum_vertex_cover(edges))
        exact, matched = minimum_cover(graph), matching_cover(graph)
        for cover in (exact, matched):
            assert all(cover >> u & 1 or cover >> v & 1 for u, v in edges)
        assert exact.bit_count() == minimum_cover(graph, least).bit_count() == least
        assert minimum_cover(graph, least - 1) is None
        assert clique_bound(graph, bits.from_members(graph)) <= least
        assert matched.bit_count() <= 2 * least


def test_a_long_odd_cycle():
    assert minimum_cover(graph_of((v, (v + 1) % 1001) for v in range(1001))).bit_count() == 501


def test_refuses_a_large_kernel():
    rng = random.Random(0)
    edges = [pair for pair in combinations(range(MAX_KERNEL + 50), 2) if rng.random() < 0.05]
    with pytest.raises(RefusedError, match="--cover matching"):
        minimum_cover(graph_of(edges))
