from msadh.paper import perfect_phylogeny
from msadh.paper.hypercube import dimension


def test_finds_a_tree_exactly_when_there_is_no_penalty(solved, checked_cost):
    for terminals, optimum in solved:
        tree = perfect_phylogeny.solve(terminals)
        assert (tree is not None) == (optimum == dimension(terminals))
        assert tree is None or checked_cost(terminals, tree) == optimum


def test_a_chain_deeper_than_the_recursion_limit():
    terminals = frozenset((1 << level) - 1 for level in range(1200))
    assert perfect_phylogeny.solve(terminals) == {t: t >> 1 for t in terminals if t}
