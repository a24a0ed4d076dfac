import random

import pytest

from msadh_oracles import brute_force, thresholds
from msadh_oracles.certificate import recurrence


@pytest.mark.parametrize("low_taxa", [1, 3, 8])
def test_it_agrees_with_the_brute_force(matrices, monkeypatch, low_taxa):
    monkeypatch.setattr(thresholds, "LOW_TAXA", low_taxa)
    for must, allowed, weights in matrices:
        rows = list(zip(must, allowed, strict=True))
        assert recurrence.optimum(rows, weights) == brute_force.optimum(must, allowed, weights)


def test_it_agrees_on_more_taxa_than_the_low_half_holds():
    rng = random.Random(1)
    for _ in range(4):
        must = rng.sample(range(1, 32), 12)
        allowed = [row | (number < 3) << rng.randrange(5) for number, row in enumerate(must)]
        weights = [rng.randint(0, 9) for _ in range(5)]
        rows = list(zip(must, allowed, strict=True))
        assert recurrence.optimum(rows, weights) == brute_force.optimum(must, allowed, weights)


@pytest.mark.parametrize("digits", [7, 8, 15, 16, 31, 32, 55])
def test_savings_near_the_end_of_an_integer_type_do_not_wrap(digits):
    rows = [(1 | 2 << taxon, 1 | 2 << taxon) for taxon in range(9)]
    for weight in ((1 << digits) // 9, (1 << digits) // 9 + 1, (1 << digits) // 8):
        assert recurrence.optimum(rows, [weight] + [0] * 9) == weight
