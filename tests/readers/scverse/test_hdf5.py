import gzip
import sys

import numpy as np
import pandas as pd
import pytest

anndata = pytest.importorskip("anndata")
h5py = pytest.importorskip("h5py")

STATES = np.array([[5, 0, -1], [12, 1, 0]])
ROWS = {"a": "100", "b": "011"}


@pytest.fixture
def saved(tmp_path):
    def saved(edit=None, **parts):
        path = tmp_path / "cells.h5ad"
        obs, var = pd.DataFrame(index=["a", "b"]), pd.DataFrame(index=["x", "y", "z"])
        anndata.AnnData(obs=obs, var=var, **parts).write_h5ad(path)
        if edit:
            with h5py.File(path, "r+") as file:
                edit(file)
        return path.read_bytes()

    return saved


def test_x_dense_sparse_or_gzipped(read, saved):
    from scipy.sparse import csc_matrix

    expected = read("cell,x,y,z\na,5,0,-1\nb,12,1,0\n")
    assert read(saved(X=STATES)) == expected
    assert read(saved(X=csc_matrix(STATES.astype("float32")))) == expected
    assert read(gzip.compress(saved(X=STATES))) == expected


def test_characters_are_preferred_to_expression(read, saved):
    frame = pd.DataFrame({"r1": ["5", "-"], "r2": ["0", "7"]}, index=["a", "b"], dtype="category")
    instance = read(saved(X=np.full((2, 3), 0.5), obsm={"characters": frame}))
    assert instance.characters == (("r1", "5"), ("r2", "7"))
    assert instance.to_strings() == ["10", "?1"]
    assert "'obsm/characters'" in instance.notes[1]


def test_choosing_a_layer(rows, refusal, saved):
    content = saved(layers={"calls": STATES, "depth": STATES + 40})
    assert "--layer; the file has 'layers/calls', 'layers/depth'" in refusal(content)
    assert rows(content, layer="calls") == ROWS


def test_refusals(refusal, saved):
    def link(file):
        file["layers/other"] = h5py.ExternalLink("other.h5ad", "X")

    def inflate(file):
        del file["X"]
        file.create_dataset("X", (100_000, 50_000), "i1", chunks=True)

    assert "link to another file" in refusal(saved(link, X=STATES))
    assert "over the limit" in refusal(saved(inflate, X=STATES))
    assert "no column holds states" in refusal(saved(X=np.full((2, 3), 0.5)))
    assert "not a readable AnnData file" in refusal(saved(X=STATES)[:2000])


def test_the_extra_is_named_when_absent(refusal, saved, monkeypatch):
    content = saved(X=STATES)
    monkeypatch.setitem(sys.modules, "h5py", None)
    assert "msadh[anndata]" in refusal(content)
