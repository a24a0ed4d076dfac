import json

import pytest

from msadh.errors import InputError, MsadhError
from msadh.methods.result import Result, Status
from tests.sample_trees import lineage_arborescence

TREE = lineage_arborescence()
FEASIBLE = Result(TREE.instance, Status.FEASIBLE, "<engine>", TREE, 5, stopped="time limit")
NO = Result(TREE.instance, Status.NO, "dp", None, 5, details={"answer": "no", "budget": 4})


def test_dictionaries_are_json_and_have_the_same_keys_with_or_without_a_tree():
    report = json.loads(json.dumps(FEASIBLE.to_dict()))
    assert report.keys() == NO.to_dict().keys()
    assert (report["cost"], report["penalty"], report["num_bad_characters"]) == (7, 2, 2)


def test_summaries():
    assert "5 (gap 28.57%)" in FEASIBLE.summary()
    assert "time limit" in FEASIBLE.summary()
    assert "no (yes needs a cost of at most 4)" in NO.summary()


def test_notebook_display():
    page = FEASIBLE._repr_html_()
    assert "&lt;engine&gt;" in page
    assert "data:image/png;base64,iVBOR" in page
    assert "<img" not in NO._repr_html_()


def test_save_checks_every_path_before_it_writes(tmp_path):
    for bad in ({"dot": tmp_path / "none" / "t"}, {"plot": tmp_path / "t.jpg"}):
        with pytest.raises(InputError):
            FEASIBLE.save(newick=tmp_path / "t.nwk", **bad)
    assert not list(tmp_path.iterdir())
    FEASIBLE.save(newick=tmp_path / "t.nwk", imputed=tmp_path / "t.tsv")
    assert (tmp_path / "t.nwk").read_text() == FEASIBLE.newick + "\n"
    assert (tmp_path / "t.tsv").read_text().startswith("taxon\tsite\tstate\nd\tA\t3\n")


def test_without_a_tree_there_is_no_graph():
    with pytest.raises(MsadhError, match="the status is no"):
        NO.to_networkx()
