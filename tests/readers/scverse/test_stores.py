import numpy
import pandas
import pytest

import msadh

anndata = pytest.importorskip("anndata")
pytestmark = pytest.mark.filterwarnings("ignore")
PRIORS = [{"1": 0.5, "2": 0.25}, {"5": 0.1}]


def cells():
    names = list("abcd")
    characters = pandas.DataFrame({"r1": ["1", "1", "('1', '2')", "2"], "r2": list("*55-")}, names)
    obs = pandas.DataFrame({"clone": list("xxyy")}, names)
    return anndata.AnnData(numpy.zeros((4, 1)), obs, obsm={"characters": characters})


def test_a_zarr_store_reads_as_its_object_does_and_warns_of_its_clones(tmp_path):
    pytest.importorskip("zarr")
    cells().write_zarr(tmp_path / "cells.zarr")
    instance = msadh.read(tmp_path / "cells.zarr")
    assert instance.to_strings() == ["100", "101", "??1", "01?"]
    assert instance == msadh.read(cells())
    assert any("--split 'clone'" in note for note in instance.notes)
    assert [label for label, _ in msadh.split(tmp_path / "cells.zarr", "clone")] == ["x", "y"]


def test_tuples_in_a_frame_are_ambiguous_and_priors_may_be_a_list(tmp_path):
    frame = pandas.DataFrame({"r1": [1, 1, ("1", "2"), 2], "r2": [0, 5, (5, 5), -1]}, list("abcd"))
    (tmp_path / "priors.json").write_text(str(PRIORS))
    data = cells()
    data.uns["priors"] = PRIORS
    expected = msadh.read(frame, priors=dict(enumerate(PRIORS)))
    assert expected.to_strings() == ["100", "101", "??1", "01?"]
    assert msadh.read(frame, priors=PRIORS) == expected
    assert msadh.read(frame, priors=tmp_path / "priors.json") == expected
    assert msadh.read(data) == expected
