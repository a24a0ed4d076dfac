"""Where a tree has support values, every output puts each on its own clade."""

import re
from random import Random
from xml.etree import ElementTree

from msadh.methods.result import Result
from msadh.writers import graphs
from msadh.writers.newick import to_newick
from msadh.writers.phylogeny import SupportedTree
from msadh.writers.tree_text import to_text

from ..checks.property import expect
from .drawn_tree import Node, read_newick
from .files import expect_same


def judge_support(result: Result, nodes: list[Node], rng: Random) -> None:
    assert result.tree
    plain = result.tree
    shares = [rng.choice([0.0, 1.0, 0.99999, rng.random(), rng.random()]) for _ in plain.nodes]
    tree = SupportedTree(plain.instance, plain.nodes, plain.parents, plain.placement, tuple(shares))
    share_of = dict(zip(plain.nodes, shares, strict=True))
    wanted = {node.name: share_of[node.state] for node in nodes if not node.is_taxon}

    found = graphs.to_networkx(tree).nodes(data="support")
    expect_same("networkx", [pair for pair in found if pair[1] is not None], list(wanted.items()))
    elements = ElementTree.fromstring(graphs.to_graphml(tree)).iterfind(".//{*}node")
    found = [
        (node.findtext("{*}data[@key='label']"), node.findtext("{*}data[@key='support']"))
        for node in elements
    ]
    expect_same("GraphML", [(name, float(x)) for name, x in found if x], list(wanted.items()))

    inner = list(wanted.values())
    # A root with one child is left out, for programs that want a binary tree.
    is_stem = sum(node.parent == nodes[0].name for node in nodes) == 1 and len(inner) > 1
    labels = [branch.name for branch in read_newick(to_newick(tree)) if not branch.is_leaf]
    _expect_rounded("Newick", labels, inner[is_stem:], 1e-4)
    ancestor = rf"(?:label=\"|─ ){nodes[0].name.removesuffix('root')}(?:root|node\d+) \(([\d.]+)\)"
    _expect_rounded("DOT", re.findall(ancestor, graphs.to_dot(tree)), inner, 1e-2)
    _expect_rounded("the drawing", re.findall(ancestor, to_text(tree)), inner[1:], 1e-2)


def _expect_rounded(what: str, labels: list[str], shares: list[float], step: float) -> None:
    """Only certainty may read as 1."""
    expect(len(labels) == len(shares), f"{what} has {len(labels)} values, not {len(shares)}")
    for label, share in zip(labels, shares, strict=True):
        is_near = abs(float(label) - share) <= step * (1.001 if share > 1 - step else 0.501)
        expect(is_near and (float(label) == 1) == (share == 1), f"{what} gives {share} as {label}")
