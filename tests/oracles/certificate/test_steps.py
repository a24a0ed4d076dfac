import numpy as np
import pytest

from msadh_oracles.certificate.ancestors import Graph
from msadh_oracles.certificate.steps import _within_reach


@pytest.mark.parametrize("size", [1, 1 << 60])
def test_a_path_is_measured_exactly_even_past_64_bits(size):
    chain = Graph(np.arange(20), np.arange(1, 21), np.full(20, size), frozenset([0]), 20)
    spares = -1 << 100, 0, 20 * size - 1, 20 * size, 1 << 100
    kept = [len(_within_reach(chain, chain.cost, spare, lambda _: None).tail) for spare in spares]
    assert kept == [0, 0, 0, 20, 20]
