import json
import pickle

import numpy as np
import pandas as pd
import pytest

import msadh
from msadh.cli import main

anndata = pytest.importorskip("anndata")

COST = 4.60517


def cells(kind=anndata.AnnData, **more):
    obs = pd.DataFrame(
        {"tissue": ["gut", "gut", "lung", None], "clone": [1, 1, 2, 2]}, list("abcd")
    )
    characters = pd.DataFrame({"s1": [*"11**"], "s2": [*"*2*!"], "s3": [*"**33"]}, obs.index)
    priors = {"0": {"1": 0.5}, "1": {"2": 0.1}, "2": {"3": 0.2}}
    uns = {"unmodified_state": "*", "missing_state_indicator": "!", "priors": priors}
    return kind(np.full((4, 2), 17.0), obs, uns=uns, obsm={"characters": characters}, **more)


@pytest.fixture
def treedata():
    return pytest.importorskip("treedata")


def test_an_object_and_its_file_use_what_uns_says(tmp_path):
    cells().write_h5ad(tmp_path / "cells.h5ad")
    for source in (
        cells(),
        tmp_path / "cells.h5ad",
        anndata.read_h5ad(tmp_path / "cells.h5ad", "r"),
    ):
        assert msadh.read(source).to_strings() == ["100", "110", "001", "0?1"]
        assert msadh.solve(source).cost == COST
        assert msadh.solve(source, priors=False).cost == 3
        assert msadh.solve(source, weights=[1, 1, 5]).cost == 7


def test_priors_in_uns_that_do_not_fit_are_named_with_the_way_out():
    data = cells()
    for priors in ({"0": {"1": 0.5}}, "priors.csv"):
        data.uns["priors"] = priors
        with pytest.raises(msadh.InputError, match=r"uns/priors.*--no-priors"):
            msadh.read(data)


def test_zero_is_an_edit_if_uns_names_another_unedited_state():
    data = cells()
    data.obsm["characters"]["s1"] = [*"00**"]
    assert msadh.read(data, priors=False).characters[0] == ("s1", "0")
    assert msadh.read(data, priors=False, unedited=0).characters[0] == ("s2", "2")


def test_expression_is_not_taken_for_the_characters():
    data = cells()
    data.obsm["alleles"] = data.obsm.pop("characters")
    with pytest.raises(msadh.InputError, match="--layer 'obsm/alleles'"):
        msadh.read(data)
    assert msadh.solve(data, layer="alleles").cost == COST


def test_scphylos_genotypes(cases):
    instance = msadh.read(cases / "empty_x.h5ad", layer="genotype")
    assert instance.to_strings() == ["110", "10?", "?01"]


def test_a_worker_is_not_sent_the_expression():
    assert pickle.loads(pickle.dumps(msadh.read(cells()))).legend.container is None


def test_the_tree_goes_into_obst(treedata):
    data = cells(treedata.TreeData, allow_overlap=False)
    msadh.solve(data, key_added=None)
    assert not data.obst
    msadh.solve(data)
    assert data.obst["msadh"].nodes["b"]["cost"] == 2.995732
    with pytest.warns(UserWarning, match="allow_overlap"):
        msadh.solve(data, key_added="other", priors=False)
    assert data.obst["other"].size(weight="length") == 3


def test_pycea_plots_the_written_file_which_keeps_all_that_the_input_had(treedata, tmp_path):
    pycea = pytest.importorskip("pycea")
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    cells().write_h5ad(tmp_path / "cells.h5ad")
    assert main(["solve", str(tmp_path / "cells.h5ad"), "--h5td", str(tmp_path / "out.h5td")]) == 0
    data = treedata.read_h5td(tmp_path / "out.h5td")
    assert data.X.sum() == 8 * 17
    axes = pycea.pl.tree(data, keys="tissue", ax=FigureCanvasAgg(Figure()).figure.add_subplot())
    assert len(axes.collections[0].get_segments()) == data.obst["msadh"].number_of_edges() == 6
    assert msadh.solve(tmp_path / "out.h5td").cost == COST


def test_a_column_of_obs_splits_and_annotates(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    cells().write_h5ad("cells.h5ad")
    assert (
        main(["solve", "cells.h5ad", "--split", "clone", "--no-priors", "--jobs=1", "--json"]) == 0
    )
    reports = json.loads(capfd.readouterr().out)["results"]
    assert [(report["group"], report["cost"]) for report in reports] == [("1", 2), ("2", 1)]
    labels = {"tissue": {"a": "gut", "b": "gut", "c": "lung"}}
    assert msadh.read("cells.h5ad", annotate="tissue").legend.annotations == labels
    msadh.solve(cells()).save(plot="tree.svg", annotate="tissue")
    assert "lung (1)" in (tmp_path / "tree.svg").read_text()
