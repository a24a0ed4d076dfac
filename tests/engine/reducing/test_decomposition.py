import pytest

from msadh.engine.matrix import BitMatrix
from msadh.engine.reducing.decomposition import Decomposition
from msadh.model.instance import Instance
from msadh.thresholds import search_sizes


@pytest.mark.parametrize(("seconds", "sizes"), [(1e-4, [4]), (120, [])])
def test_a_large_matrix_in_a_hurry_only_loses_its_repeated_rows(
    control, monkeypatch, seconds, sizes
):
    monkeypatch.setattr(search_sizes, "UNHURRIED_ROWS", 3)
    control.spare_seconds = lambda: seconds
    perfect = Instance.from_strings(["1100", "1010", "1000", "0001", "1100"])
    blocks = Decomposition(BitMatrix.of(perfect), None, control).blocks
    assert [block.matrix.num_rows for block in blocks] == sizes
