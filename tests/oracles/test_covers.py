import random
from itertools import combinations, count, product

import pytest

from msadh_oracles import sat
from msadh_oracles.clock import Clock
from msadh_oracles.counting import adders, at_most
from msadh_oracles.covers import minimum_hitting_set, minimum_vertex_cover
from msadh_oracles.gametes import conflicting_pairs, conflicts


def test_hitting_sets_are_minimum():
    rng = random.Random(2)
    universe = [-3, 0, 1, 2, 7, 9, 2**80, 2**90]
    for _ in range(150):
        family = [rng.sample(universe, rng.randint(1, 3)) for _ in range(rng.randint(0, 12))]
        found = minimum_hitting_set(family)
        assert not any(map(found.isdisjoint, family))
        smaller = map(set, combinations(universe, len(found) - 1)) if found else ()
        assert all(any(map(chosen.isdisjoint, family)) for chosen in smaller)


def test_vertex_covers_of_known_graphs():
    assert len(minimum_vertex_cover(combinations(range(9), 2))) == 8
    assert len(minimum_vertex_cover((v, (v + 1) % 11) for v in range(11))) == 6


def test_an_empty_set_cannot_be_hit():
    with pytest.raises(ValueError, match="empty set"):
        minimum_hitting_set([[1], []])


def test_running_out_of_time_gives_no_cover():
    rng = random.Random(3)
    edges = [pair for pair in combinations(range(300), 2) if rng.random() < 0.03]
    with pytest.raises(TimeoutError):
        minimum_vertex_cover(edges, time_limit=0.2)
    with pytest.raises(TimeoutError):
        minimum_vertex_cover(edges, is_cancelled=lambda: True)


@pytest.mark.parametrize("encode", [at_most, adders])
def test_a_cap_allows_exactly_the_sums_under_it(encode):
    rng = random.Random(4)
    for _ in range(25):
        weights = [rng.randrange(7) for _ in range(rng.randint(0, 5))]
        cap = rng.randint(0, sum(weights) + 1)
        clauses = list(encode([(w, v) for v, w in enumerate(weights, 1)], cap, count(6)))
        for signs in product((1, -1), repeat=len(weights)):
            units = [[sign * v] for v, sign in enumerate(signs, 1)]
            total = sum(w for w, sign in zip(weights, signs, strict=True) if sign > 0)
            assert (sat.solve(clauses + units, Clock()).model is not None) == (total <= cap)


def test_conflicts_are_the_pairs_with_four_gametes(matrices):
    for must, _, weights in matrices:
        expected = {
            (u, v)
            for u, v in combinations(range(len(weights)), 2)
            if len({(row >> u & 1, row >> v & 1) for row in [0, *must]}) == 4
        }
        assert set(conflicting_pairs(conflicts(must, Clock()))) == expected


def test_a_conflict_is_found_among_thousands_of_rows():
    rows = [1, *[4] * 2500, 2, *[4] * 2500, 3]
    assert conflicts(rows, Clock()) == {0: 2, 1: 1}
