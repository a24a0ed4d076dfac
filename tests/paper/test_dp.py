import pytest

from msadh.errors import RefusedError
from msadh.paper import dp


def test_agrees_with_brute_force(solved, checked_cost):
    for terminals, optimum in solved:
        assert checked_cost(terminals, dp.solve(terminals)) == optimum


def test_the_table_roots_each_subset_at_its_own_ancestor():
    optimum, _ = dp.fill_table([0b011, 0b111, 0b100])
    assert optimum[1:] == [0, 0, 1, 0, 3, 2, 4]


def test_refuses_one_terminal_too_many():
    with pytest.raises(RefusedError, match="--method auto"):
        dp.solve(frozenset(range(dp.MAX_TERMINALS + 2)))
