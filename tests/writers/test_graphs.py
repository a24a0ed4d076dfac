import re

import networkx

from msadh.writers.graphs import to_dot, to_graphml
from tests.sample_trees import AWKWARD_NAMES, chain, lineage_tree


def test_networkx_has_the_nodes_of_the_newick():
    graph = lineage_tree().to_networkx()
    assert networkx.is_arborescence(graph)
    assert graph.size(weight="length") == graph.graph["cost"] == 7
    assert graph.edges["node1", "b"] == {"length": 2, "changes": ["B:x", "C:2"]}
    assert graph.nodes["d"] == {"is_taxon": True, "bits": "1000"}
    assert graph.nodes["root"] == {"is_taxon": False, "bits": "0000"}


def test_ancestors_never_take_a_taxons_name():
    graph = chain(["root", "_node1", "x"]).to_networkx()
    assert set(graph) == {"root", "_node1", "x", "__root", "__node1", "__node2"}
    assert graph.graph["root"] == "__root"


def test_graphml_reads_back_whatever_the_names():
    graph = networkx.parse_graphml(to_graphml(chain([*AWKWARD_NAMES, "a\tb", "bell\a"])))
    taxa = [node["label"] for node in graph.nodes.values() if node["is_taxon"]]
    assert taxa == [*AWKWARD_NAMES, "a\tb", "bell\\x07"]
    assert networkx.is_arborescence(graph)
    assert graph.size(weight="length") == len(taxa)


def test_graphml_ids_are_name_tokens_and_never_clash():
    names = ["AAAC-1", "two words", "n4", "n4_", "é", "a/b", "n6"]
    graph = networkx.parse_graphml(to_graphml(chain(names)))
    assert all(re.fullmatch(r"[A-Za-z0-9._:-]+", node) for node in graph)
    assert [node["label"] for node in graph.nodes.values() if node["is_taxon"]] == names
    assert graph.nodes["AAAC-1"]["label"] == "AAAC-1"


def test_dot_escapes_labels_and_marks_repeated_changes():
    assert r'[label="a\"]; \\N &amp;lt;"];' in to_dot(chain(['a"]; \\N &lt;']))
    edges = [line for line in to_dot(lineage_tree()).splitlines() if "->" in line]
    assert '  n0 -> n3 [label="A:3"];' in edges
    assert '  n3 -> n6 [label="B:x, C:2", color="firebrick"];' in edges
