import random

import pytest

from msadh.errors import RefusedError
from msadh.model import bits
from msadh.paper import convolution, dp
from msadh.paper.hypercube import lca


def test_agrees_with_brute_force(solved, checked_cost):
    for terminals, optimum in solved:
        assert checked_cost(terminals, convolution.solve(terminals)) == optimum


def test_agrees_with_algorithm_1_on_every_subset():
    rng = random.Random(0)
    terminals = [rng.getrandbits(40) for _ in range(9)]
    saved, (optimum, _) = convolution.savings(terminals), dp.fill_table(terminals)
    for subset in range(1, 2**9):
        chosen = [terminals[position] for position in bits.members(subset)]
        separate_paths = sum(map(int.bit_count, chosen))
        assert separate_paths - saved[subset] == optimum[subset] + lca(chosen).bit_count()


def test_no_digit_carries_when_all_splits_tie():
    assert not any(convolution.savings([1 << character for character in range(9)]))


@pytest.mark.parametrize(("taxa", "characters"), [(30, 10), (14, 20_000)])
def test_refuses_many_terminals_and_long_numbers(taxa, characters):
    rng = random.Random(0)
    with pytest.raises(RefusedError, match="--method auto"):
        convolution.solve(frozenset([0, *(rng.getrandbits(characters) for _ in range(taxa))]))
