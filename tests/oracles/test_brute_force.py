import json
import random
from itertools import product

import pytest

from msadh_oracles.brute_force import cheapest_parents, optimal_arborescences, optimum
from msadh_oracles.clade_table import cheapest_tree
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge, columns_of, distinct_rows
from msadh_oracles.shapes import cheapest_shape
from msadh_oracles.tree import TreeError, check_tree
from msadh_oracles.undirected import undirected_optimum


def test_the_searches_agree(matrices):
    for must, allowed, weights in matrices:
        rows = distinct_rows(must, allowed)
        least = cheapest_shape(rows, weights, Clock())
        assert cheapest_parents(rows, weights, Clock()) == least
        if must == allowed:
            cost, edges = cheapest_tree(must, weights, Clock())
            assert cost == least == check_tree(must, allowed, weights, edges)


def test_listing_matches_every_choice_of_parents_in_the_3_cube():
    options = [[None, *((v ^ 1 << j, v) for j in columns_of(v))] for v in range(1, 8)]
    choices = [frozenset(filter(None, choice)) for choice in product(*options)]
    for terminals in ([7], [3, 5, 6], [1, 6, 7], [1, 2, 3, 7], []):
        costs = {}
        for edges in choices:
            try:
                costs[edges] = check_tree(terminals, terminals, [1, 2, 2], edges)
            except TreeError:
                continue
        listed = [frozenset(tree) for tree in optimal_arborescences(terminals, [1, 2, 2])]
        assert len(set(listed)) == len(listed)
        assert set(listed) == {tree for tree, cost in costs.items() if cost == min(costs.values())}


def test_width_does_not_matter_with_few_taxa():
    rows = [3 << 200, 5 << 200, 6 << 200]
    assert optimum(rows, rows, [1] * 203) == 5


def test_too_large_and_too_slow_are_errors():
    rng = random.Random(1)
    rows = [rng.getrandbits(40) for _ in range(30)]
    with pytest.raises(TooLarge):
        optimum(rows, rows, [1] * 40)
    with pytest.raises(TooLarge):
        cheapest_tree(rows, [1] * 40, Clock())
    with pytest.raises(TimeoutError):
        optimum(rows[:14], rows[:14], [1] * 40, time_limit=0.01)


def test_losing_a_character_can_be_cheaper(rows):
    must, allowed, weights = rows("100", "110", "011", "111")
    assert (undirected_optimum(must), optimum(must, allowed, weights)) == (4, 5)


def test_known_optima(shared, rows):
    for case in json.loads((shared / "counterexamples.json").read_text()):
        assert optimum(*rows(*case["terminals"])) == case["optimum"], case["name"]
