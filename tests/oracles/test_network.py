import pytest

from msadh_oracles import flow, tree_sat
from msadh_oracles.brute_force import optimum
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge, distinct_rows
from msadh_oracles.network import closure, cube
from msadh_oracles.tree import check_tree


@pytest.mark.parametrize("solve", [flow.solve, tree_sat.solve])
@pytest.mark.parametrize("build", [cube, closure])
def test_each_solver_on_each_network_finds_an_optimal_tree(matrices, build, solve):
    for must, allowed, weights in matrices:
        found = solve(build(distinct_rows(must, allowed), weights, Clock()), Clock())
        assert found.cost == found.bound == optimum(must, allowed, weights)
        assert check_tree(must, allowed, weights, found.edges) == found.cost


def test_the_cube_holds_only_ancestors():
    network = cube([(3 << 98, 3 << 98), (1, 1)], [1] * 100, Clock())
    assert network.ones == [0, 1, 1 << 98, 1 << 99, 3 << 98]


def test_the_closure_has_an_ancestor_of_rows_that_share_nothing_in_pairs(rows):
    must, allowed, weights = rows("?10", "?01", "1??")
    assert 1 in closure(distinct_rows(must, allowed), weights, Clock()).ones


@pytest.mark.parametrize("build", [cube, closure])
def test_a_network_that_would_blow_up_is_refused(build):
    rows = [(2**30 - 1 ^ 1 << j,) * 2 for j in range(30)]
    with pytest.raises(TooLarge):
        build(rows, [1] * 30, Clock())
