import random

import pytest

from msadh.generators import generate
from msadh.methods.paper_methods import COVER_FINDERS
from msadh.model import bits
from msadh.paper import cover_approx
from msadh.paper.hypercube import cost, dimension


@pytest.mark.parametrize("finder", COVER_FINDERS.values(), ids=COVER_FINDERS)
def test_keeps_its_ratio_and_never_rejects_a_yes_instance(finder, solved, checked_cost):
    rng = random.Random(0)
    for terminals, optimum in solved:
        q = optimum - dimension(terminals)
        order = rng.sample(sorted(terminals), len(terminals))
        found = cover_approx.solve(terminals, q, finder=finder, order=order)
        assert optimum <= checked_cost(terminals, found.tree) <= (1 + finder.ratio * q) * optimum
        assert found.min_penalty <= q


def test_the_bad_characters_are_the_minimum_cover(solved):
    for terminals, _ in solved:
        tree, cover, _ = cover_approx.solve(terminals)
        gains = [character for v, up in tree.items() for character in bits.members(v ^ up)]
        assert bits.from_members(c for c in gains if gains.count(c) > 1) == cover


def test_rejects_when_the_cover_is_too_large(terminals_of):
    terminals = terminals_of("110 101 011")
    assert cover_approx.solve(terminals, 1) is None
    assert cover_approx.solve(terminals, 0, finder=cover_approx.MATCHING) is None


def test_the_ratio_is_approached(terminals_of):
    tail = [f"10{'1' * j:0<100}" for j in range(101)]
    terminals = terminals_of(" ".join([f"{'01':0<102}", f"{'11':0<102}", *tail]))
    assert cost(cover_approx.build(terminals, 0b1)) == 203


def test_refuses_characters_that_are_no_cover():
    with pytest.raises(ValueError, match="do not cover"):
        cover_approx.build(generate("uniform", taxa=8, characters=6).instance.terminals, 0)
