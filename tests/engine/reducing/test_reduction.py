import numpy as np
import pytest

from msadh.engine.matrix import BitMatrix, to_ints
from msadh.engine.reducing import reduction
from msadh.model.instance import Instance


@pytest.mark.parametrize("find", [reduction.find_completions, reduction.find_completions_plainly])
@pytest.mark.parametrize("copies", [1, 8])
def test_each_row_gets_the_first_row_that_completes_it(draw, two_threads, find, copies):
    instance = draw(copies, 200, 9, unknowns=0.25)
    narrow = reduction.keep_whole(BitMatrix.of(instance)).matrix
    matrix = narrow.with_columns(np.repeat(np.arange(narrow.width), copies))
    rows = list(zip(to_ints(matrix.must), to_ints(matrix.allowed), strict=True))
    expected = [
        next(
            (j for j, (m, a) in enumerate(rows) if j != i and not (must & ~m or a & ~allowed)),
            i,
        )
        for i, (must, allowed) in enumerate(rows)
    ]
    completion = np.arange(len(rows))
    find(matrix, np.arange(len(rows)), completion, two_threads)
    assert completion.tolist() == expected != list(range(len(rows)))


def test_a_perfect_phylogeny_reduces_to_nothing(control):
    instance = Instance.from_strings(["1100", "1010", "1000", "0001"], weights=[1, 2, 3, 4])
    reduced = reduction.reduce_matrix(BitMatrix.of(instance), control)
    assert (reduced.matrix.width, reduced.settled) == (0, 10)
