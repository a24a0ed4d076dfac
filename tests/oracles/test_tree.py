import pytest

from msadh_oracles.tree import TreeError, check_tree


def test_cost_weighs_every_gain_and_takes_edges_in_any_order():
    assert check_tree([3, 5], [3, 7], [1, 10, 100], [(1, 3), (1, 5), (0, 1)]) == 111
    assert check_tree([7], [7], [1, 10, 100], [(0, 7)]) == 111
    assert check_tree([], [], [], []) == 0


def test_a_taxon_with_unknowns_may_sit_at_any_completion():
    assert check_tree([3, 1], [3, 3], [1, 1], [(0, 3)]) == 2


@pytest.mark.parametrize(
    ("edges", "vertices", "fault"),
    [
        ([(0, 1), (1, 2)], None, "lose none"),
        ([(0, 1), (1, 1)], None, "must gain"),
        ([(0, 1), (0, 2), (1, 3), (2, 3)], None, "two parents"),
        ([(1, 3)], None, "not joined"),
        ([(0, 1)], None, "not in the tree"),
        ([(0, 1)], [3], "not in the tree"),
        ([(0, 3), (3, 7)], None, "leaves the hypercube"),
        ([(0, 1), (1, 3)], [1], "contradicts"),
        ([(0, 3)], [], "0 taxa are placed"),
    ],
)
def test_each_fault_is_named(edges, vertices, fault):
    with pytest.raises(TreeError, match=fault):
        check_tree([3], [3], [1, 1], edges, vertices)
