"""The outputs of `msadh support`, re-derived from its Newick and from the support of each set."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_

from msadh.clades.result import Support
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree

from ..checks.property import expect
from .drawn_tree import read_newick
from .files import saved

_PRINTED = 1.0001e-4


def names_of(instance: Instance, taxa: int) -> list[str]:
    return [instance.taxa[taxon] for taxon in bits.members(taxa)]


def labelled_clades(instance: Instance, newick: str) -> dict[int, str]:
    """The label of each inner node of two taxa or more, the top included."""
    branches = read_newick(newick)
    row_of = {name: row for row, name in enumerate(instance.taxa)}
    leaves = sorted(branch.name for branch in branches if branch.is_leaf)
    expect(leaves == sorted(instance.taxa), "the leaves are not the taxa, once each")
    clades = [branch.is_leaf and 1 << row_of[branch.name] for branch in branches]
    for number in range(len(branches) - 1, 0, -1):
        clades[branches[number].parent or 0] |= clades[number]
    inner = [(c, b.name) for c, b in zip(clades, branches, strict=True) if not b.is_leaf]
    expect(len(dict(inner)) == len(inner), "a node has one child")
    return dict(inner)


def clades_of(tree: Topology) -> frozenset[int]:
    """Single taxa and the whole are left out."""
    below = [0] * len(tree.parents)
    for taxon, node in enumerate(tree.placement.tolist()):
        below[node] |= 1 << taxon
    for parent, node in reversed(list(tree.edges())):
        below[parent] |= below[node]
    return frozenset(taxa for taxa in below if 1 < taxa.bit_count() < len(tree.placement))


def clades_in(instance: Instance, newick: str) -> frozenset[int]:
    return clades_of(parse_tree(newick, instance))


def are_compatible(one: int, other: int) -> bool:
    return one & other in (0, one, other)


def expect_greedy(chosen: frozenset[int], support: Mapping[int, float], least: float) -> None:
    """`support` has every clade that has any."""
    for clade in chosen:
        expect(0 < support.get(clade, 0) >= least, f"the clade {clade:b} has too little support")
    for clade, share in support.items():
        if 0 < share >= least and clade not in chosen:
            rivals = [support[other] for other in chosen if not are_compatible(clade, other)]
            expect(max(rivals, default=0) >= share, f"nothing keeps out {clade:b}, at {share}")


def expect_outputs_agree(result: Support) -> None:
    instance, whole = result.instance, (1 << result.instance.num_taxa) - 1
    labels = labelled_clades(instance, result.newick)
    support = {clade: result.of(names_of(instance, clade)) for clade in labels}
    for clade, label in labels.items():
        expect(abs(float(label) - support[clade]) <= _PRINTED, f"{support[clade]} reads {label}")
        expect((label == "1") == (support[clade] == 1), f"{support[clade]} reads {label}")
    lengths = sum(float(branch.length or 0) for branch in read_newick(result.newick))
    cost = instance.to_cost(parse_tree(result.newick, instance).units(instance))
    figures = result.to_dict()
    expect(math.isclose(lengths, cost) and figures["cost"] == cost, f"it costs {cost}: {lengths}")
    expect(figures["num_clades"] == len(labels) - 1, "JSON has another number of clades")

    graph = result.to_networkx()
    below = {name: 1 << row for row, name in enumerate(instance.taxa)}
    for name in reversed(list(graph)):
        below[name] = reduce(or_, (below[child] for child in graph[name]), below.get(name, 0))
    inner = {below[name]: data["support"] for name, data in graph.nodes.items() if graph[name]}
    expect(inner == support, "the graph has other clades or support than the Newick")

    rows = result.table("clades")
    expect(len(rows) == len(support.keys() - {whole}), "the table has other clades")
    for row in rows:
        clade = below[row["node"]]
        expected = names_of(instance, clade), clade.bit_count(), support[clade]
        expect((row["taxa"], row["size"], row["support"]) == expected, f"the row {row} is wrong")
        expect(graph.has_edge(row["parent"], row["node"]), f"the row {row} has another parent")
    written = csv.DictReader(io.StringIO(saved(result, "clades", "a.csv")))
    figures_written = [(int(row["size"]), float(row["support"])) for row in written]
    expect(figures_written == [(r["size"], r["support"]) for r in rows], "the file is another")
    for row, name in zip(result.table("cells"), instance.taxa, strict=True):
        is_right = row["taxon"] == name and graph.has_edge(row["parent"], name)
        expect(is_right and 0 <= row["firmness"] <= 1, f"the row {row} is wrong")


def expect_cells(result: Support, sisters: Sequence[Mapping[int, float]], slack: float) -> None:
    """`sisters` has, for each taxon, the chance of each set being its sister."""
    clades = sorted(labelled_clades(result.instance, result.newick), key=int.bit_count)
    for taxon, (row, chances) in enumerate(zip(result.table("cells"), sisters, strict=True)):
        firmness = sum(
            p * q * (one & other).bit_count() / math.sqrt(one.bit_count() * other.bit_count())
            for one, p in chances.items()
            for other, q in chances.items()
        )
        expect(abs(row["firmness"] - firmness) <= slack, f"{row} should have {firmness}")
        held = {
            clade.bit_count(): sum(
                p * (clade & sister).bit_count() / sister.bit_count()
                for sister, p in chances.items()
            )
            for clade in clades
            if clade >> taxon & 1
        }
        ends = [
            next(s for s in held if held[s] >= min(0.95 + d, 1 - 1e-9)) for d in (-slack, slack)
        ]
        expect(ends[0] <= row["range"] <= ends[1], f"{row} should have the range {ends}")
