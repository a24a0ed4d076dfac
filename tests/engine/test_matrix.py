import numpy as np
import pytest

from msadh.engine.matrix import BitMatrix, column_counts, pack, to_ints, transpose, unpack
from msadh.thresholds import search_sizes


@pytest.mark.parametrize("height", [0, 1, 8, 63, 65, 130])
@pytest.mark.parametrize("width", [0, 1, 9, 64, 129])
@pytest.mark.parametrize("tiles", [1, 512])
def test_packed_operations_agree_with_numpy(height, width, tiles, monkeypatch):
    monkeypatch.setattr(search_sizes, "TILES_AT_ONCE", tiles)
    table = np.random.default_rng(0).integers(2, size=(height, width), dtype=np.uint8)
    rows = pack(table)
    assert np.array_equal(unpack(rows, width), table)
    assert np.array_equal(transpose(rows, width), pack(table.T))
    assert np.array_equal(column_counts(rows, width), table.sum(axis=0))


def test_choosing_columns_agrees_with_the_model(draw):
    instance, columns = draw(0, 70, 140, 0.25, heaviest=9), list(range(139, 0, -2))
    chosen = BitMatrix.of(instance).with_columns(np.array(columns))
    expected = instance.select(characters=columns)
    assert tuple(to_ints(chosen.must)) == expected.must
    assert tuple(to_ints(chosen.allowed)) == expected.allowed
    assert tuple(chosen.weights) == expected.weights
