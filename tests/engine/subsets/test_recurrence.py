from functools import reduce
from operator import and_, or_

import numba
import numpy as np
import pytest

from msadh.engine.kernels.max_plus import LANES, best_over_subsets
from msadh.engine.matrix import BitMatrix
from msadh.engine.subsets.recurrence import tabulate_in_blocks, tabulate_plainly
from msadh.model import bits
from msadh_fuzz.checks.routes import finish
from msadh_oracles import brute_force


def savings_by_definition(instance):
    def must(rows):
        ones = reduce(or_, (instance.must[row] for row in bits.members(rows)))
        return reduce(and_, (instance.allowed[row] for row in bits.members(rows)), ones)

    saved = [0] * (1 << instance.num_taxa)
    for rows in range(len(saved)):
        for side in range(1, rows):
            if side & rows == side:
                fork = instance.units_of(must(side) & must(rows ^ side))
                saved[rows] = max(saved[rows], saved[side] + saved[rows ^ side] + fork)
    return saved


@pytest.mark.parametrize("unknowns", [0, 0.25])
@pytest.mark.parametrize(("taxa", "width"), [(1, 3), (2, 64), (6, 65), (7, 9), (6, 130)])
def test_each_table_is_the_recurrence(draw, control, taxa, width, unknowns):
    instance = draw(taxa, taxa, width, unknowns, heaviest=5)
    matrix, expected = BitMatrix.of(instance), savings_by_definition(instance)
    best = brute_force.optimum(instance.must, instance.allowed, instance.weights)
    assert sum(map(instance.units_of, instance.must)) - expected[-1] == best
    assert tabulate_plainly(matrix).tolist() == expected
    for low_rows in (1, 2, 5, 8):
        assert finish(tabulate_in_blocks(matrix, control, low_rows)).tolist() == expected


@pytest.mark.parametrize("unknowns", [0, 0.125])
def test_two_threads_fill_the_same_table(draw, control, two_threads, unknowns):
    matrix = BitMatrix.of(draw(0, 13, 70, unknowns, heaviest=1_000_000, density=0.75))
    expected = tabulate_plainly(matrix)
    for threads in (control, two_threads):
        assert np.array_equal(finish(tabulate_in_blocks(matrix, threads, 6)), expected)


def test_max_plus_takes_the_best_split_in_each_lane():
    call = numba.njit(lambda one, other, whole, best: best_over_subsets(one, other, whole, best))
    one, other = np.random.default_rng(0).integers(1 << 58, size=(2, 32, LANES))
    best = np.zeros(LANES, np.int64)
    for whole in range(32):
        call(one.ravel(), other.ravel(), whole, best)
        parts = np.array([part for part in range(32) if part & whole == part])
        assert np.array_equal(best, (one[parts] + other[whole ^ parts]).max(axis=0))
