"""Read a user's tree, and match its leaves with the taxa of a matrix."""

from collections import Counter
from collections.abc import Sequence

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick_syntax import Sketch, TreeParser
from msadh.text.display import list_some


def parse_trees(
    text: str, instance: Instance, source: str | None = None, is_legacy: bool = False
) -> list[Topology]:
    """Every tree of a Newick or NEXUS text, each hung below an all-zero root.

    Branch lengths, comments and the labels of inner nodes are ignored.
    """
    trees: list[Topology] = []
    for sketch in TreeParser(text, source, is_legacy).trees():
        place = f"tree {len(trees) + 1}" if trees else None
        trees.append(_to_topology(sketch, instance, source, place))
    if not trees:
        raise InputError("there is no tree in it", source)
    return trees


def parse_tree(text: str, instance: Instance) -> Topology:
    """The tree of a Newick or NEXUS text; of several, the cheapest."""
    return cheapest(parse_trees(text, instance), instance)


def cheapest(trees: list[Topology], instance: Instance) -> Topology:
    return trees[0] if len(trees) == 1 else min(trees, key=lambda tree: tree.units(instance))


def _to_topology(
    sketch: Sketch, instance: Instance, source: str | None, place: str | None
) -> Topology:
    parents = [-1]
    renumbered = {-1: 0}
    leaves: list[str] = []
    hung_from: list[int] = []
    for node, (parent, label) in enumerate(zip(sketch.parents, sketch.labels, strict=True)):
        if not sketch.is_leaf(node):
            renumbered[node] = len(parents)
            parents.append(renumbered[parent])
        elif label is not None:
            leaves.append(label)
            hung_from.append(renumbered[parent])
        elif node:
            raise InputError(f"leaf {len(leaves) + 1} has no name", source, place)
    leaves = _respell(_by_number(leaves, sketch, instance.taxa), instance.taxa)
    node_of = dict(zip(leaves, hung_from, strict=True))
    if len(node_of) != len(leaves) or node_of.keys() != set(instance.taxa):
        raise InputError(_describe_mismatch(leaves, instance.taxa, sketch), source, place)
    return Topology.of(tuple(parents), tuple(node_of[name] for name in instance.taxa))


def _by_number(leaves: list[str], sketch: Sketch, taxa: Sequence[str]) -> list[str]:
    """In NEXUS, a number that is no taxon's name is a taxon's place in the file."""
    known = set(taxa)
    if sketch.numbering is None or not any(leaf.isdigit() for leaf in set(leaves) - known):
        return leaves
    order = sketch.numbering() or taxa
    if not sketch.numbering() and any(map(str.isdigit, taxa)):
        return leaves
    names = {str(number): name for number, name in enumerate(order, 1)} | {n: n for n in order}
    return [names.get(leaf, leaf) for leaf in leaves]


def _respell(leaves: list[str], taxa: Sequence[str]) -> list[str]:
    """Programs disagree on whether _ is a space, so take either where only one taxon fits."""
    known = set(taxa)
    if known.issuperset(leaves):
        return leaves
    spellings: dict[str, list[str]] = {}
    for name in known.difference(leaves):
        spellings.setdefault(name.replace("_", " "), []).append(name)
    respelled = []
    for leaf in leaves:
        fits = () if leaf in known else spellings.get(leaf.replace("_", " "), ())
        respelled.append(fits[0] if len(fits) == 1 else leaf)
    return respelled


def _describe_mismatch(leaves: list[str], taxa: Sequence[str], sketch: Sketch) -> str:
    counts = Counter(leaves)
    known = set(taxa)
    strangers = [name for name in counts if name not in known]
    absent = [name for name in taxa if name not in counts]
    inner_labels = set(sketch.labels)
    folded = {name.casefold() for name in absent}
    findings = {
        "in the tree but not the matrix": strangers,
        "in the matrix but not the tree": absent,
        "more than once in the tree": [name for name, count in counts.items() if count > 1],
        "on inner nodes, but a taxon must be a leaf": [n for n in absent if n in inner_labels],
        "the same but for letter case": [name for name in strangers if name.casefold() in folded],
    }
    return "the leaves do not match the taxa. " + "; ".join(
        f"{len(names):,} {finding}: {list_some(names)}"
        for finding, names in findings.items()
        if names
    )
