import random
from itertools import combinations

from msadh.generators import generate
from msadh.paper.conflicts import conflict_graph, edges, equal_columns, neighbours


def test_edges_are_the_pairs_with_four_gametes():
    rng = random.Random(0)
    for _ in range(200):
        terminals = {0, *(rng.getrandbits(7) << 60 for _ in range(rng.randint(0, 6)))}
        expected = [
            (u, v)
            for u, v in combinations(range(59, 67), 2)
            if len({(t >> u & 1, t >> v & 1) for t in terminals}) == 4
        ]
        graph = conflict_graph(terminals)
        assert sorted(edges(graph)) == expected
        assert set(graph) == {character for edge in expected for character in edge}


def test_equal_columns_leave_out_the_zero_column():
    assert equal_columns([0b1001, 0b1101]) == {0b11: 0b1001, 0b10: 0b0100}


def test_merging_blocks_of_rows_changes_nothing():
    terminals = generate("evolved", taxa=150, characters=100, penalty=30).instance.terminals
    graph = conflict_graph(terminals)
    assert graph
    assert all(graph.get(column, 0) == neighbours(terminals, column) for column in range(100))
