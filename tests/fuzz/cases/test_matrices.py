from random import Random

import pytest

from msadh.generators import generate
from msadh_fuzz.cases import large_matrices
from msadh_fuzz.cases.weights import weighted
from msadh_oracles import brute_force


def test_the_planted_optimum_is_the_brute_forces():
    samples = (large_matrices.planted(Random(seed), 5) for seed in range(150))
    small = [sample for sample in samples if sample.instance.num_taxa <= 8]
    assert sum(not sample.instance.is_complete for sample in small) > 10
    for instance, optimum in small:
        assert brute_force.optimum(instance.must, instance.allowed, instance.weights) == optimum


def test_the_sizes_run_from_thirty_to_five_thousand():
    sizes = [large_matrices.num_taxa(Random(seed)) for seed in range(500)]
    assert (min(sizes), max(sizes)) == (30, 5000)


@pytest.fixture(scope="module")
def weights():
    instance = generate("uniform", taxa=5, characters=40).instance
    return [weighted(Random(seed), instance).weights for seed in range(1200)]


@pytest.mark.parametrize("edge", [1 << 7, 1 << 15, 1 << 31, 1 << 32])
def test_weights_and_their_sums_meet_the_edges_of_integers(weights, edge):
    assert {edge - 1, edge, edge + 1} <= {weight for drawn in weights for weight in drawn}
    assert {edge - 1, edge, edge + 1} & set(map(sum, weights))


def test_many_different_weights_repeat(weights):
    assert sum(12 < len(set(drawn)) < 30 for drawn in weights) > 100
