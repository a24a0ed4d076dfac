import random

import pytest

from msadh.model.instance import Instance
from msadh.paper.hypercube import characters_of, cost
from msadh_oracles.brute_force import optimum
from msadh_oracles.tree import check_tree


@pytest.fixture(scope="session")
def solved():
    """Seeded small terminal sets, each with its optimum by brute force."""
    rng = random.Random(2)
    cases = []
    for _ in range(250):
        width = rng.randint(1, 6)
        rows = [rng.getrandbits(width) for _ in range(rng.randint(0, 7))]
        # A copied column and a shift give equal, all-zero and far-off characters.
        if rng.random() < 0.3:
            rows = [(row << 1 | row & 1) << 62 for row in rows]
        cases.append((frozenset([0, *rows]), optimum(rows, rows, [1] * 70)))
    return cases


@pytest.fixture(scope="session")
def checked_cost():
    """A tree's cost, once the oracle has accepted it and every leaf has proved a terminal."""

    def check(terminals, tree):
        rows = sorted(terminals)
        weights = [1] * characters_of(rows).bit_length()
        edges = [(tree[vertex], vertex) for vertex in sorted(tree)]
        assert check_tree(rows, rows, weights, edges) == cost(tree)
        assert set(tree) - set(tree.values()) <= terminals
        return cost(tree)

    return check


@pytest.fixture(scope="session")
def terminals_of():
    return lambda rows: Instance.from_strings(rows.split()).terminals
