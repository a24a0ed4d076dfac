"""Every way to give a tree."""

import json
from pathlib import Path

import networkx
import pytest

import msadh
from msadh.cli import main

MATRIX = "cell,r1,r2,r3,r4\na,12,3,0,0\nb,12,3,7,0\nc,12,0,0,2\nd,0,5,7,0\ne,0,5,0,0\n"
BEST = "(((a,b),c),(d,e));"


@pytest.fixture(autouse=True)
def matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.csv").write_text(MATRIX)


def test_all_that_we_return_is_taken_back():
    result, support = msadh.solve("m.csv"), msadh.support("m.csv", by="ties")
    result.save(graphml="t.graphml")
    graphs = [result.to_networkx(), support.to_networkx(), networkx.read_graphml("t.graphml")]
    trees = [result.phylogeny, support, support.phylogeny, *graphs, graphs[0].to_undirected()]
    for tree in [*trees, *msadh.read_trees(BEST)]:
        assert msadh.score("m.csv", tree) == msadh.solve("m.csv", start=tree).cost == 6
    assert msadh.support("m.csv", by="ties", tree=graphs[0]).newick == support.newick


def test_a_tree_that_was_read_keeps_its_names_and_lengths():
    first, second = msadh.read_trees("((a:2,b:0.5)0.9:3,(c,d)left,(e,f)0.9)top; (a,node1);")
    assert first.to_newick() == "((a:2,b:0.5)node1:3,(c:1,d:1)left:1,(e:1,f:1)node2:1)top;"
    assert msadh.read_trees(first.to_networkx()) == [first]
    assert second.names == ["_root", "a", "node1"]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (networkx.DiGraph([("a", "r"), ("b", "r")]), "this graph has 2: 'a', 'b'"),
        (networkx.DiGraph(), "this graph has none"),
        (networkx.DiGraph(["ra", "rb", "ab"]), "two paths lead to 'b'"),
        (networkx.DiGraph(["ra", "xy", "yx"]), "no path from the root leads to 'x', 'y'"),
        (networkx.Graph(["ra", "rb"]), "undirected graph has no root"),
    ],
)
def test_a_graph_that_is_no_rooted_tree_is_refused(graph, message):
    with pytest.raises(msadh.InputError, match=message):
        msadh.score("m.csv", graph)


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("tread 'one tree'\n(((0 1 )2 )(3 4 ));\nproc-;\n", [6]),
        ("tread 'a; (b)'\n(0 1 2 3 4 )*\n(((0 1)=95 2)=[60](3 4));\nproc/;", [10, 6]),
        ("taxname=;\nTREAD (((a b )c )(d e ));", [6]),
        ("xread 1 5\ne 0\nd 0\nc 1\nb 1\na 1\n;\ntread ((0 1)(2 (3 4)));", [6]),
    ],
)
def test_tnt_trees(text, costs):
    Path("t.tre").write_text(text)
    assert msadh.score_trees("m.csv", "t.tre").costs == costs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tread (1 2 3 4 5);", "column 16: TNT counts from 0, so 5 is none of the matrix's 5 taxa"),
        ("tread ((0 1 2 3 4);", "column 19: the brackets do not match"),
        ("tread (0 1 2 3) 4;", "the brackets do not match at '4'"),
        ("tread (0 1 2 3 4", "still open"),
        ("tread (0 1 2 3 4)*(0 0 1 2 3 4);", "tree 2: 1 more than once in the tree: 'a'"),
    ],
)
def test_bad_tnt_trees(text, message):
    Path("t.tre").write_text(text)
    with pytest.raises(msadh.InputError, match=f"t.tre: .*{message}"):
        msadh.score("m.csv", "t.tre", shared_taxa=True)


@pytest.mark.parametrize(
    ("tree", "in_tree", "in_matrix"),
    [("(normal,(((a,b),c),(d,e)));", ["normal"], []), ("(((a,b),c),d);", [], ["e"])],
)
def test_shared_taxa_says_what_it_left_out(capfd, tree, in_tree, in_matrix):
    Path("t.nwk").write_text(tree)
    (name,) = in_tree + in_matrix
    assert main(["score", "m.csv", "t.nwk"]) == 2
    assert "--shared-taxa" in capfd.readouterr().err
    assert main(["score", "m.csv", "t.nwk", "--shared-taxa", "--gap", "--json"]) == 0
    out, err = capfd.readouterr()
    report = json.loads(out)
    assert (report["cost"], report["best_cost"], report["num_taxa"]) == (6, 6, 5 - len(in_matrix))
    assert (report["only_in_tree"], report["only_in_matrix"]) == (in_tree, in_matrix)
    assert f"lacks: '{name}'" in err
    with pytest.warns(UserWarning, match=f"left out 1 .* '{name}'") as raised:
        assert msadh.score("m.csv", tree, shared_taxa=True) == 6
    assert raised[0].filename == __file__


def test_several_trees_are_scored_on_the_same_taxa():
    with pytest.warns(UserWarning, match="2 taxa that some tree lacks: 'a', 'e'"):
        scores = msadh.score_trees("m.csv", "((b,c),(d,e)); ((a,c),(b,d));", shared_taxa=True)
    assert scores.costs == [6, 6]
    with pytest.raises(msadh.InputError, match="no taxon in common"):
        msadh.score("m.csv", "(x,y);", shared_taxa=True)


@pytest.mark.parametrize("tree", ["((a,b),c,(normal,(d,e)));", "(((a,(b,(c,(normal,(d,e)))))));"])
def test_a_leaf_may_stand_for_the_root(tree):
    assert msadh.score("m.csv", tree, root="normal") == 6
    with pytest.warns(UserWarning) as raised:
        assert msadh.score("m.csv", tree, shared_taxa=True) > 6
    assert "--root 'normal'" in str(raised[1].message)
    with pytest.raises(msadh.InputError, match="no leaf 'x'"):
        msadh.score("m.csv", tree, root="x")
