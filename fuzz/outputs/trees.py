"""The outputs that show the whole tree."""

import re
from collections import Counter
from decimal import Decimal
from random import Random
from types import SimpleNamespace
from xml.etree import ElementTree

from msadh.methods.result import Result
from msadh.model import bits
from msadh.writers.scverse import add_tree
from msadh.writers.tree_text import to_text

from ..checks.property import expect, given_that
from .drawn_tree import Node, read_newick
from .files import expect_same, saved

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_is_token = re.compile(r"[A-Za-z0-9._:-]+").fullmatch
_MOST_DRAWN = 40


def _names(result: Result, node: Node) -> list[str]:
    characters = (result.instance.characters[j] for j in node.gained)
    return [site if state is None else f"{site}:{state}" for site, state in characters]


def _units(result: Result, text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text) * result.instance.scale


def judge_newick(result: Result, nodes: list[Node], rng: Random) -> None:
    text = saved(result, "newick", rng.choice(["tree.nwk", "tree.nwk.gz"]))
    expect(text == f"{result.newick}\n", "the file is not the result's Newick")
    lengths = [_units(result, branch.length) for branch in read_newick(text[:-1])]
    expect_same("branch lengths in units", lengths, [None, *(node.units for node in nodes[1:])])
    ancestors = [node.name.lstrip("_") for node in nodes if not node.is_taxon]
    expect_same("ancestors", ancestors, ["root", *(f"node{n}" for n in range(1, len(ancestors)))])
    folded = {name.lower() for name in result.instance.taxa}
    expect(all(n.is_taxon or n.name not in folded for n in nodes), "an ancestor has a taxon's name")


def judge_nexus(result: Result, nodes: list[Node], rng: Random) -> None:
    word = r"(?:'(?:[^']|'')*'|[A-Za-z0-9.]+)"
    blocks = re.fullmatch(
        rf"#NEXUS\s+BEGIN TAXA;\s+DIMENSIONS NTAX=(\d+);\s+TAXLABELS((?:\s+{word})+)\s*;\s+END;\s+"
        rf"BEGIN TREES;\s+TRANSLATE((?:\s+\d+ {word},?)+)\s*;\s+TREE \w+ = \[&R\] (.*)\nEND;\n",
        saved(result, "nexus"),
    )
    expect(blocks, "it is not a TAXA and a TREES block")
    assert blocks

    def unquoted(text: str) -> str:
        return text[1:-1].replace("''", "'") if text[0] == "'" else text

    taxa = list(result.instance.taxa)
    expect(int(blocks[1]) == len(taxa), f"NTAX is {blocks[1]}")
    expect_same("TAXLABELS", [*map(unquoted, re.findall(word, blocks[2]))], taxa)
    name_of = {key: unquoted(name) for key, name in re.findall(rf"(\d+) ({word})", blocks[3])}
    found = [b._replace(name=name_of[b.name]) if b.is_leaf else b for b in read_newick(blocks[4])]
    expect_same("the tree", found, read_newick(result.newick or ""))


def judge_graphml(result: Result, nodes: list[Node], rng: Random) -> None:
    graph = ElementTree.fromstring(saved(result, "graphml"))

    def data(element: ElementTree.Element, *keys: str) -> list[str]:
        return [element.findtext(f"{_GRAPHML}data[@key='{key}']", "") for key in keys]

    by_id = {e.get("id", ""): data(e, "label", "is_taxon") for e in graph.iter(f"{_GRAPHML}node")}
    expect_same("nodes", list(by_id.values()), [[n.name, str(n.is_taxon).lower()] for n in nodes])
    name_of = {key: name for key, (name, _) in by_id.items()}
    for key, name in name_of.items():
        expect(
            _is_token(key) and (key == name or not _is_token(name)), f"{name!r} has the id {key!r}"
        )
    found = [
        (
            name_of[e.attrib["source"]],
            name_of[e.attrib["target"]],
            _units(result, *data(e, "length")),
            *data(e, "changes"),
        )
        for e in graph.iter(f"{_GRAPHML}edge")
    ]
    wanted = [(n.parent, n.name, n.units, ", ".join(_names(result, n))) for n in nodes[1:]]
    expect_same("edges", found, wanted)


def judge_networkx(result: Result, nodes: list[Node], rng: Random) -> None:
    graph, instance = result.to_networkx(), result.instance
    cost = instance.to_cost(sum(node.units for node in nodes))
    expect(graph.graph == {"root": nodes[0].name, "cost": cost}, f"the graph has {graph.graph}")
    expect(
        (len(graph), graph.size()) == (len(nodes), len(nodes) - 1), "it has other nodes or edges"
    )
    for node in nodes:
        spelled = bits.to_string(node.state, instance.num_characters)
        expect_same(
            "a node", [graph.nodes[node.name]], [{"is_taxon": node.is_taxon, "bits": spelled}]
        )
        if node.parent is not None:
            wanted = {"length": instance.to_cost(node.units), "changes": _names(result, node)}
            expect_same("an edge", [graph.edges[node.parent, node.name]], [wanted])


def judge_treedata(result: Result, nodes: list[Node], rng: Random) -> None:
    """With a stand-in for the container, which is an optional library's."""
    assert result.tree
    data = SimpleNamespace(obst={}, uns={"default_depth": "time"}, allow_overlap=True)
    add_tree(data, result.tree.phylogeny, "tree")
    sums: dict[str | None, tuple[int, int]] = {None: (-1, 0)}
    for node in nodes:
        depth, units = sums[node.parent]
        sums[node.name] = depth + 1, units + node.units
        found = data.obst["tree"].nodes[node.name]
        expect(found["time"] == found["depth"], "pycea would find no default depth")
        said = found["depth"], round(found["cost"] * result.instance.scale)
        expect(said == sums[node.name], f"{node.name} has {found}, not {sums[node.name]} in units")
    edges = {(node.parent, node.name) for node in nodes[1:]}
    expect(set(data.obst["tree"].edges) == edges, "its edges are not the tree's")


def judge_dot(result: Result, nodes: list[Node], rng: Random) -> None:
    text, label = saved(result, "dot"), r'\[label="((?:[^"\\]|\\.)*)"(.*)\];'
    gains = Counter(character for node in nodes for character in node.gained)

    def plain(escaped: str) -> str:
        return re.sub(r"\\(.)", r"\1", escaped).replace("&amp;", "&")

    listed = re.findall(rf"(?m)^  (n\d+) {label}", text)
    name_of = {key: plain(name) for key, name, _ in listed}
    found = [(name_of[key], not style) for key, _, style in listed]
    expect_same("nodes", found, [(node.name, node.is_taxon) for node in nodes])
    edges = re.findall(rf"(?m)^  (n\d+) -> (n\d+) {label}", text)
    ends = [(name_of[tail], name_of[head], "color" in style) for tail, head, _, style in edges]
    red = [(n.parent, n.name, any(gains[j] > 1 for j in n.gained)) for n in nodes[1:]]
    expect_same("edges, and whether they are red", ends, red)
    for (*_, said, _), node in zip(edges, nodes[1:], strict=True):
        true = [", ".join(_names(result, node)), f"{len(node.gained):,} changes"]
        expect(plain(said) in true[: 1 + (len(node.gained) > 1)], f"an edge is labelled {said!r}")


def judge_text(result: Result, nodes: list[Node], rng: Random) -> None:
    assert result.tree
    given_that(result.instance.num_taxa <= _MOST_DRAWN)
    lines = to_text(result.tree.phylogeny, rng.choice([40, 100, 10_000])).split("\n")
    gains = Counter(character for node in nodes for character in node.gained)
    last_child = {node.parent: node.name for node in nodes}
    indent_of, has_star = {nodes[0].name: ""}, False
    expect(lines[0] == nodes[0].name and len(lines) >= len(nodes), "it lacks a node")
    for line, node in zip(lines[1:], nodes[1:], strict=False):
        indent, is_last = indent_of[node.parent or ""], last_child[node.parent] == node.name
        indent_of[node.name] = indent + ("   " if is_last else "│  ")
        start, stars = (
            f"{indent}{'└─' if is_last else '├─'} {node.name}",
            [gains[j] > 1 for j in node.gained],
        )
        listing = " ".join(
            name + "*" * star for name, star in zip(_names(result, node), stars, strict=True)
        )
        counts = f"{len(stars):,} changes, {sum(stars):,} repeated"
        true = [f"{start}  [{listing}]", f"{start}  [{counts}]"] if stars else [start]
        expect(line in true, f"{line!r} stands for {true[0]!r}")
        has_star |= any(stars) and line == true[0]
    expect(len(lines) == len(nodes) + has_star, "the note on stars is missing, or has no use")
