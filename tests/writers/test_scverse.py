"""TreeData as we write it, in the real treedata and pycea."""

import gc
import warnings
from pathlib import Path

import pandas as pd
import pytest

import msadh
from msadh.cli import main

treedata = pytest.importorskip("treedata")

CELLS = pd.DataFrame(
    {"r1": [3, 3, -1, 0, 0], "blank": [0, -1, 0, 0, 0], "r2": [0, 5, 5, 12, 12]}, list("abcde")
)
PRIORS = {0: {3: 0.5}, 2: {5: 0.25, 12: 0.1}}


@pytest.fixture
def written(tmp_path):
    def write(result):
        result.save(h5td=tmp_path / "out.h5td")
        return treedata.read_h5td(tmp_path / "out.h5td")

    return write


@pytest.fixture
def pycea():
    pytest.importorskip("matplotlib").use("agg")
    from matplotlib import pyplot

    with warnings.catch_warnings(action="ignore"):
        yield pytest.importorskip("pycea")
    pyplot.close("all")


def with_own_tree():
    """As Cassiopeia leaves it: a tree with times, and categories that differ between columns."""
    characters = CELLS.astype(str).astype("category")
    data = treedata.TreeData(obs=CELLS[[]], obsm={"characters": characters})
    data.obst["nj"] = msadh.read_trees("((a,c),(b,(d,e)));")[0].to_networkx()
    data.uns["default_depth"] = "time"
    return data


def test_numbers_stay_the_same_numbers_with_their_priors(written):
    result = msadh.solve(CELLS, priors=PRIORS)
    assert result.to_treedata().uns["priors"] == PRIORS
    data = written(result)
    pd.testing.assert_frame_equal(data.obsm["characters"], CELLS)
    assert (data.uns["unmodified_state"], data.uns["missing_state"]) == (0, -1)
    assert msadh.score(data, "msadh") == result.cost


@pytest.mark.parametrize(
    ("rows", "reading"),
    [
        ([["7D/2I", "*"], ["-", "x"], ["7D/2I", "y"]], {"unedited": "*"}),
        ([[0, 1], [2, 1], [0, 2]], {"unedited": 1}),
        ([[1, 0], [-1, 1], [1, 1]], {}),
    ],
)
def test_own_values_have_one_type_and_read_back(written, rows, reading):
    cells = pd.DataFrame(rows, list("abc"), ["s1", "s2"])
    result = msadh.solve(cells, **reading)
    data = written(result)
    assert data.obsm["characters"].to_numpy().tolist() == rows
    assert len(set(data.obsm["characters"].dtypes)) == 1
    assert msadh.read(data) == result.instance


@pytest.mark.parametrize("matrix", [CELLS, with_own_tree()], ids=["frame", "TreeData"])
def test_weights_are_kept(written, matrix):
    result = msadh.solve(matrix, weights={"r1:3": 2, "r2:5": 0.5, "r2:12": 7}, key_added=None)
    with warnings.catch_warnings(action="ignore"):
        assert msadh.solve(written(result)).cost == result.cost == 9.5


def test_pycea_draws_the_matrix_and_the_support(pycea, written):
    result = msadh.support(CELLS, error_rate=0, annotate=dict(zip("abcde", "xxyyy", strict=True)))
    data = written(result)
    axes = pycea.pl.tree(data, keys=["characters"], branch_color="support")
    assert sorted(axes._attrs["leaves"]) == list("abcde")
    assert len({tuple(colour) for colour in axes.collections[0].get_colors()}) > 2
    pycea.pl.tree(data, keys="label", depth_key="cost")
    pycea.pl.nodes(data, color="support")


def test_pycea_draws_our_tree_beside_another(pycea, written):
    data = with_own_tree()
    with pytest.warns(UserWarning, match="pycea needs tree='msadh'"):
        copy = written(msadh.solve(data, key_added=None))
    assert set(copy.obst) == {"nj", "msadh"}
    assert pycea.pl.tree(copy, tree="msadh", keys="characters")._attrs["depth"] == 3
    msadh.support(data, key_added="nj")
    assert "support" in data.obst["nj"].nodes["root"]
    assert not data.has_overlap
    pycea.pl.tree(data)


def test_a_key_of_obst_is_a_tree():
    data = with_own_tree()
    assert msadh.score(data, "nj") == msadh.score(CELLS, "((a,c),(b,(d,e)));") == 5
    with pytest.raises(msadh.InputError, match="nor a key of obst, which has 'nj'"):
        msadh.score(data, "upgma")


def test_each_part_is_written_and_then_freed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = with_own_tree()
    data.obs["clone"] = list("11122")
    data.write_h5td("in.h5td")
    del data
    gc.collect()
    before = sum(type(each) is treedata.TreeData for each in gc.get_objects())
    flags = "in.h5td --split clone --jobs 1 --h5td {}.out.h5td --key-added nj"
    gc.disable()
    try:
        assert main(f"support {flags} --tree nj --by ties".split()) == 0
        assert sum(type(each) is treedata.TreeData for each in gc.get_objects()) == before
    finally:
        gc.enable()
    parts = [treedata.read_h5td(path) for path in sorted(Path().glob("*.out.h5td"))]
    assert ["".join(part.obs_names) for part in parts] == ["abc", "de"]
    assert all("cost" in part.obst["nj"].nodes["root"] for part in parts)
