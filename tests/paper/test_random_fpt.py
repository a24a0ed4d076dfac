import random
from fractions import Fraction

import pytest

from msadh.paper import random_fpt
from msadh.paper.hypercube import dimension
from msadh.paper.partition import Partition


def test_exact_success_probability_meets_the_theorem(solved):
    for terminals, optimum in solved:
        q = optimum - dimension(terminals)
        chances = random_fpt.outcomes(terminals, q)
        assert sum(chances.values()) == 1
        assert set(chances) <= {optimum, None}
        assert chances[optimum] >= Fraction(1, 4**q)
        assert q == 0 or random_fpt.outcomes(terminals, q - 1) == {None: 1}


def test_a_wrong_guess_fails_and_the_others_succeed(terminals_of, checked_cost):
    terminals = terminals_of("110 001 111")
    assert random_fpt.trial(terminals, 1, max) is None
    assert checked_cost(terminals, random_fpt.trial(terminals, 1, min)) == 4
    assert random_fpt.outcomes(terminals, 1) == {4: Fraction(2, 3), None: Fraction(1, 3)}


def test_repetition_finds_the_optimum(solved, checked_cost):
    choose = random.Random(0).choice
    for terminals, optimum in solved:
        q = optimum - dimension(terminals)
        trials = random_fpt.trials_for(q, 1 - 1e-9)
        *_, tree = random_fpt.repeat(Partition.trivial(terminals), q, trials, choose)
        assert checked_cost(terminals, tree) == optimum


def test_a_trial_with_no_choice_is_not_repeated():
    assert list(random_fpt.repeat(Partition.trivial(frozenset(range(8))), 3, 1000, min)) == [None]


@pytest.mark.parametrize("confidence", [0.01, 0.5, 0.999999])
@pytest.mark.parametrize("q", [0, 1, 5])
def test_the_trials_reach_the_confidence(q, confidence):
    assert (1 - 4**-q) ** random_fpt.trials_for(q, confidence) <= 1 - confidence
