from contextlib import suppress
from random import Random

import dendropy
import networkx
import pytest

import msadh
from msadh_fuzz import properties
from msadh_fuzz.checks.property import NotApplicable

ROWS = ["1100", "1100", "1010", "0001", "0001"]


def test_every_output_describes_the_tree_that_was_asked_for():
    found, judged = properties.named("support.outputs"), 0
    for seed in range(40):
        with suppress(NotApplicable):
            found.check(found.sources[0](Random(seed)))
            judged += 1
    assert judged >= 30


def test_a_given_tree_keeps_even_its_clades_with_no_support():
    result = msadh.support(ROWS, by="ties", tree="((t1,t4),(t2,t3,t5));")
    assert result.newick == "((t1:2,t4:1)0:0,(t2:2,t3:2,t5:1)0:0)1;"


def test_a_binary_tree_has_no_node_with_one_child_though_all_share_an_edit():
    newick = msadh.support(["11", "10", "10", "10"], min_support=0.9, binary=True).newick
    tree = dendropy.Tree.get(data=newick, schema="newick")
    assert [len(node.child_nodes()) for node in tree.internal_nodes()] == [2, 2, 2]
    assert all(0 < float(node.label) <= 1 for node in tree.internal_nodes())
    assert tree.length() == 2


def test_a_rogue_cell_is_the_least_firm_and_ranges_furthest():
    rows = [f"{1 << pair:04b}" * 4 for pair in range(4) for _ in range(2)] + ["?" * 16]
    *others, rogue = msadh.support(rows, min_support=0.5).table("cells")
    assert rogue["firmness"] < 0.4 < 0.7 < min(row["firmness"] for row in others)
    assert rogue["range"] == 9


@pytest.mark.parametrize("by", ["probability", "ties", "bootstrap"])
@pytest.mark.parametrize("rows", [[], ["1"], ["1", "?"], ["", "", ""]])
def test_tiny_matrices(rows, by):
    result = msadh.support(msadh.Instance.from_strings(rows), by=by, binary=True)
    assert result.to_dict()["num_clades"] == max(len(rows) - 2, 0)
    assert len(result.table("cells")) == len(rows) and result.summary()


def test_files_carry_the_support(tmp_path):
    result = msadh.support(ROWS)
    names = {"nexus": "t.nex", "graphml": "t.graphml", "dot": "t.dot", "plot": "t.svg"}
    result.save(**{kind: tmp_path / name for kind, name in names.items()})
    share = result.of(["t4", "t5"])
    assert f"(4:0,5:0){share:.4f}:1" in (tmp_path / "t.nex").read_text()
    assert share in dict(networkx.read_graphml(tmp_path / "t.graphml").nodes("support")).values()
    assert f"({round(share, 2)})" in (tmp_path / "t.dot").read_text()
    assert f">{round(share, 2)}<" in (tmp_path / "t.svg").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "luck"}, "--by must be one of"),
        ({"min_support": 95}, "from 0 to 1"),
        ({"min_support": float("nan")}, "from 0 to 1"),
        ({"chains": 1}, "--chains must be a whole number from 2"),
        ({"replicates": 10}, "--replicates is for --by bootstrap"),
        ({"time_limit": "soon"}, "--time-limit must be"),
        ({"tree": "(t1,t2);"}, "the leaves do not match"),
    ],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(msadh.InputError, match=message):
        msadh.support(ROWS, **options)


def test_a_matrix_past_the_memory_limit_is_refused(colony):
    with pytest.raises(msadh.RefusedError, match="needs about"):
        msadh.support(colony, memory_limit=1e-5)


def test_an_unknown_taxon_or_table_is_named():
    result = msadh.support(ROWS)
    with pytest.raises(msadh.InputError, match="no taxon 'x'"):
        result.of(["t1", "x"])
    with pytest.raises(msadh.InputError, match="no table 'edges'"):
        result.table("edges")
