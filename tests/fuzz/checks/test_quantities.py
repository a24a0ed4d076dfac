from random import Random

import pytest

import msadh_fuzz
from msadh import Instance
from msadh_fuzz import expect_chance
from msadh_fuzz.cases.nearby import Box, fresh_matrix, nearby_matrix
from msadh_fuzz.checks import quick_optimum, truth
from msadh_fuzz.checks.property import NotApplicable, Violation

TRIANGLE = Instance.from_strings(["1100", "1010", "0110"])


def test_the_papers_quantities_of_a_triangle():
    assert msadh_fuzz.optimum(TRIANGLE) == msadh_fuzz.optimal_tree(TRIANGLE).cost == 5
    assert msadh_fuzz.least_penalty(TRIANGLE) == msadh_fuzz.least_steiner_nodes(TRIANGLE) == 2
    graph = msadh_fuzz.conflict_graph(TRIANGLE)
    assert (len(graph), sorted(graph.edges)) == (4, [(0, 1), (0, 2), (1, 2)])
    assert len(msadh_fuzz.minimum_cover(TRIANGLE)) == 2


def test_weights_are_costs_and_an_unknown_is_no_conflict():
    weighted = Instance.from_strings(["11", "10", "01"], weights=[0.5, 2])
    assert (msadh_fuzz.optimum(weighted), msadh_fuzz.least_penalty(weighted)) == (3, 0.5)
    with pytest.raises(NotApplicable):
        msadh_fuzz.least_steiner_nodes(weighted)
    assert not msadh_fuzz.minimum_cover(Instance.from_strings(["11", "1?", "01"]))
    assert msadh_fuzz.minimum_cover(Instance.from_strings(["11", "1?", "10", "01"]))


@pytest.mark.parametrize("box", [Box(8, 6), Box(6, 5, True, True), Box(4, 62, True, True)])
def test_edits_keep_to_the_box_and_the_kernel_agrees_with_the_oracles(box):
    quick_optimum.load()
    rng = Random(0)
    matrix = fresh_matrix(rng, box)
    for step in range(600):
        matrix = nearby_matrix(matrix, rng, box)
        rebuilt = Instance.from_bits(
            matrix.num_characters, matrix.must, matrix.allowed, weights=matrix.weights
        )
        assert box.holds(matrix) and (matrix, matrix.present) == (rebuilt, rebuilt.present)
        if step % 5 == 0:
            with quick_optimum.searching():
                assert quick_optimum.units(matrix) == truth.optimum(matrix)


@pytest.mark.parametrize("chance", [0.02, 0.5, 1])
def test_a_chance_that_is_just_met_never_fails(chance):
    for case in range(20):
        expect_chance(case, lambda rng: rng.random() < chance, chance)


@pytest.mark.parametrize(("real", "claimed"), [(0.4, 0.5), (0, 0.01), (0.9, 1), (0.1, 0.25)])
def test_a_chance_that_is_overstated_fails(real, claimed):
    with pytest.raises(Violation, match="too few for a chance"):
        expect_chance(TRIANGLE, lambda rng: rng.random() < real, claimed)


def test_a_chance_too_small_to_test_is_not_passed():
    with pytest.raises(NotApplicable):
        expect_chance(TRIANGLE, lambda rng: False, 4**-12)
