import random

import pytest

from msadh.model import bits
from msadh.model.embedding import prune
from msadh.paper import dp
from msadh.paper.hypercube import cost, lca
from msadh.paper.lemmas import lift_isolated, normalise, remove_isolated
from msadh_oracles.brute_force import optimum
from msadh_oracles.tree import check_tree

WIDTH = 7


def spanning_cost(terminals, tree):
    rows = sorted(terminals)
    return check_tree(rows, rows, [1] * WIDTH, [(tree[v], v) for v in sorted(tree)])


def sparse_terminals(rng):
    rows = [0]
    for _ in range(rng.randint(0, 6)):
        rows.append(rng.choice(rows) | 1 << rng.randrange(WIDTH) | 1 << rng.randrange(WIDTH))
    return frozenset(rows)


def arbitrary_tree(rng, terminals):
    """Far from optimal, with branches that lead nowhere."""
    tree = {}
    for vertex in [*sorted(terminals), rng.getrandbits(WIDTH) & max(terminals)]:
        while vertex and vertex not in tree:
            tree[vertex] = vertex ^ 1 << rng.choice(bits.members(vertex))
            vertex = tree[vertex]
    return tree


@pytest.mark.parametrize("reduce", [normalise, remove_isolated])
def test_each_deleted_character_costs_exactly_one(reduce):
    rng = random.Random(0)
    for _ in range(300):
        terminals = sparse_terminals(rng)
        rows, reduced = sorted(terminals), reduce(terminals)
        tree = dp.solve(reduced.terminals)
        lifted = spanning_cost(terminals, reduced.lift(tree))
        assert lifted == cost(tree) + reduced.deleted.bit_count()
        assert lifted == optimum(rows, rows, [1] * WIDTH)


def test_lemma_1_runs_to_a_fixpoint():
    assert normalise(frozenset([0, 0b01, 0b11])).terminals == {0}
    rng = random.Random(1)
    for _ in range(300):
        rest = normalise(sparse_terminals(rng)).terminals - {0}
        assert not rest or lca(rest) == 0


def test_lemma_3_lifts_any_tree():
    rng = random.Random(2)
    for _ in range(1000):
        terminals = sparse_terminals(rng)
        core = remove_isolated(terminals)
        tree = arbitrary_tree(rng, core.terminals)
        lifted = core.lift(tree)
        assert cost(lifted) <= cost(tree) + core.deleted.bit_count()
        assert terminals <= {0, *lifted} >= set(lifted.values())
        assert all(parent & v == parent != v for v, parent in lifted.items())
        assert not core.deleted or lifted == prune(lifted, terminals)


@pytest.mark.parametrize(
    ("rows", "reduced_edges", "expected"),
    [
        ("110 111", "000>010 000>001 001>011", 3),
        ("1110 1101", "0000>0010 0010>0110 0000>0001 0001>0101", 4),
    ],
)
def test_lifting_where_the_terminals_form_no_subtree(rows, reduced_edges, expected):
    terminals = frozenset([0, *map(bits.from_string, rows.split())])
    pairs = (map(bits.from_string, edge.split(">")) for edge in reduced_edges.split())
    tree = {head: tail for tail, head in pairs}
    assert spanning_cost(terminals, lift_isolated(tree, terminals, 0b1)) == expected
