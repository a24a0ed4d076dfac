import random

import pytest

from msadh.paper import search_fpt
from msadh.paper.hypercube import dimension


@pytest.mark.parametrize("choose", [min, max, random.Random(0).choice])
def test_the_answer_flips_at_the_optimal_penalty(choose, solved, checked_cost):
    choose_part = random.Random(1).choice
    for terminals, optimum in solved:
        penalty = optimum - dimension(terminals)
        for q in range(max(0, penalty - 1), penalty + 3):
            tree = search_fpt.solve(terminals, q, choose=choose, choose_part=choose_part)
            assert (tree is None) == (q < penalty)
            assert tree is None or checked_cost(terminals, tree) == optimum


@pytest.mark.parametrize("q", [1, 2])
def test_a_character_guessed_bad_is_not_chosen_again(q, terminals_of, checked_cost):
    terminals = terminals_of("100 011 111")
    assert checked_cost(terminals, search_fpt.solve(terminals, q, choose=min)) == 4
