import random

import pytest

from msadh.errors import RefusedError
from msadh.paper import hitting_set
from msadh.paper.hitting_approx import harmonic
from msadh_oracles import covers


def test_agrees_with_the_sat_hitting_set():
    rng = random.Random(0)
    for _ in range(200):
        size, universe = rng.randint(1, 4), range(rng.randint(4, 20))
        family = [frozenset(rng.sample(universe, size)) for _ in range(rng.randint(1, 18))]
        least = len(covers.minimum_hitting_set(family))
        for found, ratio in (
            (hitting_set.minimum_hitting_set(family), 1),
            (hitting_set.minimum_hitting_set(family, least), 1),
            (hitting_set.greedy_hitting_set(family), harmonic(len(family))),
            (hitting_set.matching_hitting_set(family), size),
        ):
            assert all(members & found for members in family)
            assert least <= len(found) <= ratio * least
        assert hitting_set.minimum_hitting_set(family, least - 1) is None


def test_greedy_takes_the_most_frequent_element():
    family = [frozenset(members) for members in ({1, 5}, {2, 5}, {3, 5}, {4, 6}, {1, 6})]
    assert hitting_set.greedy_hitting_set(family) == {5, 6}


def test_refuses_a_large_kernel():
    rng = random.Random(0)
    family = [frozenset(rng.sample(range(100), 3)) for _ in range(2 * hitting_set.MAX_KERNEL)]
    with pytest.raises(RefusedError, match="--hitting-set greedy"):
        hitting_set.minimum_hitting_set(family)
