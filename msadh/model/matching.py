"""Match the leaves of a user's tree with the taxa of a matrix, by name."""

from collections.abc import Sequence

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology
from msadh.text.display import list_some


def nodes_by_taxon(tree: Phylogeny, taxa: Sequence[str]) -> dict[str, int]:
    """Each leaf's node, under its taxon's name if it has a taxon.

    Programs disagree on whether _ is a space, so either is taken where only one taxon fits.
    """
    nodes, known = {tree.names[node]: node for node, _ in tree.leaves()}, set(taxa)
    spellings: dict[str, list[str]] = {}
    for name in known.difference(nodes):
        spellings.setdefault(name.replace("_", " "), []).append(name)
    for leaf in [leaf for leaf in nodes if leaf not in known]:
        fits = spellings.get(leaf.replace("_", " "), ())
        if len(fits) == 1 and fits[0] not in nodes:
            nodes[fits[0]] = nodes.pop(leaf)
    return nodes


def to_topology(tree: Phylogeny, taxa: Sequence[str], may_have_more: bool = False) -> Topology:
    """The tree hung below an all-zero root. With `may_have_more`, other leaves are passed over."""
    nodes = nodes_by_taxon(tree, taxa)
    if not nodes.keys() >= set(taxa) or (len(nodes) > len(taxa) and not may_have_more):
        raise InputError(_describe_mismatch(tree, list(nodes), taxa, may_have_more))
    parents, number = [-1], {-1: 0}
    for node, (parent, taxon) in enumerate(zip(tree.parents, tree.taxa, strict=True)):
        if taxon is None:
            number[node] = len(parents)
            parents.append(number[parent])
    return Topology.of(parents, [number[tree.parents[nodes[name]]] for name in taxa])


def cheapest(trees: list[Topology], instance: Instance) -> Topology:
    return trees[0] if len(trees) == 1 else min(trees, key=lambda tree: tree.units(instance))


def _describe_mismatch(
    tree: Phylogeny, leaves: list[str], taxa: Sequence[str], may_have_more: bool
) -> str:
    known, present, names = set(taxa), set(leaves), set(tree.names)
    strangers = [name for name in leaves if name not in known]
    absent = [name for name in taxa if name not in present]
    folded = {name.casefold() for name in absent}
    findings = {
        "in the tree but not the matrix": [] if may_have_more else strangers,
        "in the matrix but not the tree": absent,
        "on inner nodes, but a taxon must be a leaf": [name for name in absent if name in names],
        "the same but for letter case": [name for name in strangers if name.casefold() in folded],
    }
    return "the leaves do not match the taxa. " + "; ".join(
        f"{len(found):,} {finding}: {list_some(found)}"
        for finding, found in findings.items()
        if found
    )
