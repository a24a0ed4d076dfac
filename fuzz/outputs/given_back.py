"""A tree is the same in every form that it can be given back in, and in the plot's order."""

import warnings
from random import Random

import msadh
from msadh.methods.result import Result
from msadh.model.phylogeny import Phylogeny
from msadh.writers.plot_order import by_likeness

from ..checks.property import expect
from .drawn_tree import Node
from .files import expect_same


def _to_tnt(nodes: list[Node], word_of: dict[str, str]) -> str:
    """A leaf that has no word is left out."""
    below: dict[str | None, list[str]] = {}
    for node in reversed(nodes):
        inside = " ".join(below.get(node.name, ()))
        if text := word_of.get(node.name) if node.is_taxon else inside and f"({inside} )":
            below.setdefault(node.parent, []).append(text)
    return f"tread 'a (title);'\n{below[None][0]};\nproc-;"


def _clades(tree: Phylogeny) -> set[frozenset[str]]:
    below = [
        {name} if taxon is not None else set()
        for name, taxon in zip(tree.names, tree.taxa, strict=True)
    ]
    for parent, node in reversed(list(tree.edges())):
        below[parent] |= below[node]
    return set(map(frozenset, below))


def judge_given_back(result: Result, nodes: list[Node], rng: Random) -> None:
    assert result.phylogeny and result.newick
    instance, graph = result.instance, result.to_networkx()
    numbers = {name: str(row) for row, name in enumerate(instance.taxa)}
    forms = {
        "graph": graph,
        "undirected graph": graph.to_undirected(),
        "TNT": _to_tnt(nodes, numbers),
        "Newick with names": result.phylogeny.to_newick("names"),
    }
    cost = msadh.score(instance, result.newick)
    for name, form in forms.items():
        (tree,) = msadh.read_trees(form, taxa=instance.taxa)
        expect(_clades(tree) == _clades(result.phylogeny), f"the {name} has other clades")
        expect(msadh.score(instance, form) == cost, f"the {name} does not cost {cost}")

    rows = sorted(rng.sample(range(instance.num_taxa), rng.randint(1, instance.num_taxa)))
    part = instance.select(taxa=rows)
    cost = msadh.score(part, _to_tnt(nodes, {name: str(row) for row, name in enumerate(part.taxa)}))
    fewer = _to_tnt(nodes, {name: numbers[name] for name in part.taxa})
    with warnings.catch_warnings(action="ignore"):
        pairs = (part, graph), (instance, fewer)
        found = [msadh.score_trees(*pair, shared_taxa=True) for pair in pairs]
    expect_same("the costs on shared taxa", [scores.cost for scores in found], [cost, cost])
    others = sorted(set(instance.taxa) - set(part.taxa))
    left_out = [sorted(found[0].only_in_tree), sorted(found[1].only_in_matrix)]
    expect_same("what was left out", left_out, [others, others])


def judge_plot_order(result: Result, nodes: list[Node], rng: Random) -> None:
    assert result.phylogeny
    tree = by_likeness(result.phylogeny)
    found = {(tree.names[up], tree.names[node], tree.states[node]) for up, node in tree.edges()}
    expect(found == {(n.parent, n.name, n.state) for n in nodes[1:]}, "the plot has another tree")
    path: list[int] = [0]
    seen: dict[int, list[int]] = {}
    for up, node in tree.edges():
        expect(up in path, "branches cross in the plot")
        path = [*path[: path.index(up) + 1], node]
        states = seen.setdefault(up, [])
        is_apart = tree.states[node] in states and tree.states[node] != states[-1]
        expect(not is_apart, f"{tree.names[node]} stands apart from its equals")
        states.append(tree.states[node])
