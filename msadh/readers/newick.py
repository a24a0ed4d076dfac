"""Read the trees of a Newick, NEXUS or TNT text."""

from collections.abc import Sequence

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.matching import cheapest, to_topology
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology
from msadh.readers.trees.newick import Sketch, TreeParser
from msadh.readers.trees.tnt import is_tnt, tnt_trees


def parse_trees(
    text: str, taxa: Sequence[str] = (), source: str | None = None, is_legacy: bool = False
) -> list[Phylogeny]:
    """Leaves that go by number count along `taxa`, unless the text has taxa of its own."""
    if is_tnt(text):
        sketches = tnt_trees(text, taxa, source)
    else:
        sketches = TreeParser(text, source, is_legacy).trees()
    trees: list[Phylogeny] = []
    for sketch in sketches:
        try:
            trees.append(
                Phylogeny.from_labels(sketch.parents, _named(sketch, taxa), sketch.lengths)
            )
        except InputError as error:
            raise InputError(error.cause, source, place_of(len(trees))) from None
    if not trees:
        raise InputError("there is no tree in it", source)
    return trees


def place_of(index: int) -> str | None:
    return f"tree {index + 1}" if index else None


def parse_tree(text: str, instance: Instance) -> Topology:
    """The text's tree on the instance's taxa; of several, the cheapest."""
    trees = parse_trees(text, instance.taxa)
    return cheapest([to_topology(tree, instance.taxa) for tree in trees], instance)


def _named(sketch: Sketch, taxa: Sequence[str]) -> list[str | None]:
    """In NEXUS, a number that is no taxon's name is a taxon's place in the file."""
    labels = sketch.labels
    if sketch.numbering is None:
        return labels
    leaves = {label for node, label in enumerate(labels) if label and sketch.is_leaf(node)}
    if not any(leaf.isdigit() for leaf in leaves.difference(taxa)):
        return labels
    if not sketch.numbering() and any(map(str.isdigit, taxa)):
        return labels
    order = sketch.numbering() or taxa
    names = {str(number): name for number, name in enumerate(order, 1)} | {n: n for n in order}
    return [names.get(x, x) if x and sketch.is_leaf(node) else x for node, x in enumerate(labels)]
