import pytest

from msadh.methods.paper_methods import HITTING_SET_FINDERS
from msadh.paper import hitting_approx
from msadh.paper.hypercube import cost


def all_parents(nodes):
    return [frozenset(hitting_approx.parents(node)) for node in nodes]


@pytest.mark.parametrize("parent_sets", [None, all_parents])
@pytest.mark.parametrize("name", HITTING_SET_FINDERS)
def test_keeps_its_gap_and_never_rejects_a_yes_instance(name, parent_sets, solved, checked_cost):
    finder = HITTING_SET_FINDERS[name]
    for terminals, optimum in solved:
        p = optimum - (len(terminals) - 1)
        top = max(map(int.bit_count, terminals))
        found = hitting_approx.solve(terminals, p, finder=finder, parent_sets=parent_sets)
        gap = checked_cost(terminals, found.tree) - optimum
        assert 0 <= gap <= (finder.ratio(top, len(terminals)) * (top - 1) - 1) * p
        assert found.min_steiner_nodes <= p


def test_leaving_out_private_parents_keeps_the_minimum(solved):
    # The full cube has more nodes on a level than parents of a node, and so counts parents.
    even_levels = frozenset(v for v in range(64) if v.bit_count() % 2 == 0)
    for terminals in [even_levels, *(terminals for terminals, _ in solved)]:
        full = hitting_approx.solve(terminals, parent_sets=all_parents)
        assert hitting_approx.solve(terminals).min_steiner_nodes == full.min_steiner_nodes


def test_rejects_more_disjoint_pairs_than_p():
    terminals = frozenset([0, *(0b11 << 2 * pair for pair in range(16))])
    for finder in HITTING_SET_FINDERS.values():
        assert hitting_approx.solve(terminals, 1, finder=finder) is None


def test_the_gap_is_attained(terminals_of):
    def without_the_first_character(nodes):
        return [frozenset([node & node - 1]) for node in nodes]

    terminals = terminals_of("10000 11000 11100 11111")
    found = hitting_approx.solve(terminals, 1, parent_sets=without_the_first_character)
    assert cost(found.tree) == 5 + (5 - 2) * 1
