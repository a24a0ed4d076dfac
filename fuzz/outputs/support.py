"""Where a tree has support values, every output puts each on its own clade."""

import re
from random import Random
from xml.etree import ElementTree

from msadh.methods.result import Result
from msadh.model.phylogeny import Phylogeny
from msadh.writers import graphs
from msadh.writers.tree_text import to_text

from ..checks.property import expect
from .drawn_tree import Node, read_newick
from .files import expect_same


def judge_support(result: Result, nodes: list[Node], rng: Random) -> None:
    assert result.tree
    plain = result.tree
    columns = {
        name: [rng.choice([0.0, 1.0, 0.99999, rng.random(), rng.random()]) for _ in plain.nodes]
        for name in ("support", "transfer")
    }
    label = rng.choice(list(columns))
    tree = Phylogeny.from_topology(plain.instance, plain.topology, plain.nodes, **columns)
    graph, graphml = tree.to_networkx(), ElementTree.fromstring(graphs.to_graphml(tree))
    name_of = {
        e.get("id"): e.findtext("{*}data[@key='label']") for e in graphml.iterfind(".//{*}node")
    }
    for column in sorted(columns, key=label.__eq__):
        share_of = dict(zip(plain.nodes, columns[column], strict=True))
        wanted = [(node.name, share_of[node.state]) for node in nodes if not node.is_taxon]
        found = [pair for pair in graph.nodes(data=column) if pair[1] is not None]
        expect_same("networkx's nodes", found, wanted)
        found = [(head, x) for _, head, x in graph.edges(data=column) if x is not None]
        expect_same("networkx's edges", sorted(found), sorted(wanted[1:]))
        for tag, end in (("node", "id"), ("edge", "target")):
            key = graphml.find(f"{{*}}key[@for='{tag}'][@attr.name='{column}']")
            path = f"{{*}}data[@key='{'' if key is None else key.get('id')}']"
            texts = [(e.get(end), e.findtext(path)) for e in graphml.iterfind(f".//{{*}}{tag}")]
            found = [(name_of[node], float(text)) for node, text in texts if text]
            expect_same(f"GraphML's {tag}s", found, wanted[tag == "edge" :])

    tree, inner = tree.labelled(label), [share for _, share in wanted]
    # A root with one child is left out, for programs that want a binary tree.
    is_stem = sum(node.parent == nodes[0].name for node in nodes) == 1 and len(inner) > 1
    labels = [branch.name for branch in read_newick(tree.to_newick()) if not branch.is_leaf]
    _expect_rounded("Newick", labels, inner[is_stem:], 1e-4)
    names = [branch.name for branch in read_newick(tree.to_newick("names"), never_bare="")]
    expect_same("Newick's names", names, [node.name for node in nodes[is_stem:]])
    ancestor = rf"(?:label=\"|─ ){nodes[0].name.removesuffix('root')}(?:root|node\d+) \(([\d.]+)\)"
    _expect_rounded("DOT", re.findall(ancestor, graphs.to_dot(tree)), inner, 1e-2)
    _expect_rounded("the drawing", re.findall(ancestor, to_text(tree)), inner[1:], 1e-2)


def _expect_rounded(what: str, labels: list[str], shares: list[float], step: float) -> None:
    """Only certainty may read as 1."""
    expect(len(labels) == len(shares), f"{what} has {len(labels)} values, not {len(shares)}")
    for label, share in zip(labels, shares, strict=True):
        is_near = abs(float(label) - share) <= step * (1.001 if share > 1 - step else 0.501)
        expect(is_near and (float(label) == 1) == (share == 1), f"{what} gives {share} as {label}")
