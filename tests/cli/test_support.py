import csv
import json
from pathlib import Path

import pytest

import msadh
from msadh.cli import main
from msadh.text.display import format_support


@pytest.fixture
def support(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("m.csv").write_text("cell,a,b\n=x,1,0\ny z,1,0\nu,0,1\nv,0,1\nw,0,1\n")

    def run(*flags, code=0):
        assert main(["support", "m.csv", *flags]) == code
        out, err = capfd.readouterr()
        return json.loads(out) if "--json" in flags else (out, err)

    return run


def test_ties_are_counted_listed_and_tabled(support):
    flags = "--trees", "all.nwk", "--clades", "c.tsv", "--cells", "cells.csv", "--min-support", "1"
    report = support("--by", "ties", *flags, "--json")
    assert (report["exact"], report["num_optimal_trees"], report["num_clades"]) == (True, 3, 2)
    assert report["newick"] == "(('=x':0,'y z':0)1:1,(u:0,v:0,w:0)1:1)1;"
    assert len(set(Path("all.nwk").read_text().splitlines())) == 3
    clades = list(csv.DictReader(Path("c.tsv").read_text().splitlines(), delimiter="\t"))
    assert [(row["size"], row["bremer"]) for row in clades] == [("2", "1"), ("3", "1")]
    assert Path("cells.csv").read_text().splitlines()[1] == "'=x,node1,1.0,2"


def test_the_report_says_that_probabilities_are_no_proof_and_ends_with_the_tree(support):
    out, _ = support()
    assert "under a model, and no proof" in out
    assert out.splitlines()[-1] == support("--json")["newick"]
    assert support("--newick", "-")[0].splitlines() == out.splitlines()[-1:]


def test_the_bootstrap_says_how_many_replicates_were_proved(support):
    assert "7 solved, 7 of them proved" in support("--by", "bootstrap", "--replicates", "7")[0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--by", "ties", "--calls", "c.csv"], "--calls is for --by probability"),
        (["--plot", "t.gif"], "must end in .svg"),
        (["--newick", "m.csv"], "would overwrite an input"),
        (["--tree", "absent.nwk"], "absent.nwk"),
        (["--min-support", "50"], "from 0 to 1"),
    ],
)
def test_bad_flags_are_refused_before_any_work(support, flags, message):
    assert message in support(*flags, "--json", code=2)["error"]


def test_it_writes_the_tables_of_solve_and_newick_with_names(support):
    flags = "--changes ch.csv --ancestors an.csv --imputed im.csv --newick t.nwk --node-names"
    support("--by", "ties", "--min-support", "1", *flags.split())
    assert Path("t.nwk").read_text() == "((=x:0,'y z':0)node1:1,(u:0,v:0,w:0)node2:1)root;\n"
    assert Path("ch.csv").read_text().splitlines()[1:] == [
        "root,node1,a,1,1,2,1",
        "root,node2,b,1,1,3,1",
    ]
    assert Path("an.csv").read_text() == "node,a,b\nroot,0,0\nnode1,1,0\nnode2,0,1\n"
    assert Path("im.csv").read_text() == "taxon,site,state\n"


def test_a_run_that_saw_no_tree_replaces_no_file(support):
    Path("t.nwk").write_text("mine")
    flags = "--by", "bootstrap", "--time-limit", "1e-9", "--newick", "t.nwk"
    report = support(*flags, "--json", code=3)
    assert (report["num_samples"], report["outputs"]) == (0, {})
    with pytest.warns(UserWarning, match="before it had seen a tree"):
        result = msadh.support("m.csv", by="bootstrap", time_limit=0)
    with pytest.raises(msadh.MsadhError, match="saw no tree"):
        result.save(newick="t.nwk")
    assert Path("t.nwk").read_text() == "mine"


def test_labels_trees_and_the_corrected_matrix(support):
    Path("m.csv").write_text("cell,r1,blank,r2\na,4,0,0\nb,4,-1,7\nc,4,0,7\nd,0,0,7\ne,0,0,0\n")
    flags = "--label transfer --clades c.csv --trees t.nwk --max-trees 9 --corrected fixed.csv"
    report = support(*flags.split(), "--error-rate", "0", "--calls", "calls.csv", "--json")
    clades = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    assert any(row["transfer"] != row["support"] for row in clades)
    assert all(f"){format_support(float(row['transfer']))}:" in report["newick"] for row in clades)
    assert len(msadh.score_trees("m.csv", "t.nwk").costs) == 9
    assert Path("fixed.csv").read_text() == Path("m.csv").read_text().replace("cell", "taxon")
    assert Path("calls.csv").read_text() == "taxon,site,call,alternative,probability,corrected\n"
