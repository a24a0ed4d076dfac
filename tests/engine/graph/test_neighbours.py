from itertools import pairwise

import numba
import numpy as np
import pytest

from msadh.engine.kernels.neighbours import Index, arrange, find_near, toggle
from msadh.engine.matrix import BitMatrix, unpack
from msadh.generators import generate


@numba.njit
def search(index, allowed, queries, weights, known, limit):
    for state in range(len(allowed)):
        toggle(index, allowed, state)
    count, read = find_near(index, len(allowed), queries, weights, known, limit)
    return index.found[:count], read


def near(matrix, state, known, limit):
    index = Index(
        np.zeros((matrix.width, 8 * (matrix.num_rows // 512 + 1)), np.uint64),
        np.zeros((matrix.width, 8 * (matrix.num_rows // 32768 + 1)), np.uint64),
        np.zeros((2, matrix.width), np.int64),
        np.zeros(16, np.uint64),
        np.zeros(matrix.num_rows + 1, np.int32),
    )
    columns = np.flatnonzero(unpack(matrix.must[[state]], matrix.width)).astype(np.int32)
    return search(index, matrix.allowed, columns, matrix.weights, known, limit)


def arranged(matrix):
    order = np.arange(matrix.num_rows)
    arrange(matrix.must, matrix.allowed, 64, order)
    assert np.array_equal(np.sort(order), np.arange(matrix.num_rows))
    return matrix.with_rows(order)


@pytest.mark.parametrize("heaviest", [1, 4, 1000])
def test_the_index_misses_no_state_between_the_limits(draw, heaviest):
    # More states than one vector of the summary holds.
    matrix = BitMatrix.of(draw(0, 1100, 70, 0.25, heaviest))
    matrix = arranged(matrix.with_rows(np.arange(33_500) % 1100))
    ones, allowed = (unpack(half, 70) for half in (matrix.must, matrix.allowed))
    for state in (0, 33_499):
        prices = (ones[state] > allowed) @ matrix.weights
        limits = (0, 1, *np.quantile(prices, [0.01, 0.5, 1]).astype(int) + 1)
        for known, limit in [*pairwise(limits), (0, limits[3])]:
            found = set(near(matrix, state, known, limit)[0].tolist())
            within = set(np.flatnonzero((known <= prices) & (prices < limit)).tolist())
            # Prices are rounded only when the limit needs more than the counters' six bits.
            assert found == within if limit <= 64 else found >= within


def test_arranging_the_states_spares_reading_the_index():
    matrix = BitMatrix.of(generate("lineage", taxa=30_000, seed=0).instance)
    shuffled = matrix.with_rows(np.random.default_rng(0).permutation(30_000))
    before, after = (
        sum(near(rows, state, 0, 1_000_000)[1] for state in range(0, 30_000, 6000))
        for rows in (shuffled, arranged(shuffled))
    )
    assert after < 0.7 * before
