"""Trees that somebody else built: every way to give one, and how it meets the matrix."""

import gc
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from msadh.errors import InputError
from msadh.methods.outputs import TreeOutputs
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.matching import cheapest, to_topology
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology
from msadh.readers.newick import parse_trees, place_of
from msadh.readers.trees.graphs import from_graph, is_graph
from msadh.runtime.files import PathLike
from msadh.text.decoding import read_text, source_name
from msadh.text.display import list_some

if TYPE_CHECKING:
    import networkx

TreeLike: TypeAlias = "PathLike | Phylogeny | TreeOutputs | Arborescence | networkx.Graph"

_KINDS = "Newick text, a path, a key of obst, a Phylogeny, a Result, a Support or a networkx graph"


class GivenTrees(NamedTuple):
    """`source` is what messages call the place that they came from."""

    trees: list[Phylogeny]
    source: str | None = None

    def rooted_at(self, leaf: str) -> "GivenTrees":
        """The leaf becomes the top node."""
        graphs = [tree.to_networkx().to_undirected() for tree in self.trees]
        for number, (tree, graph) in enumerate(zip(self.trees, graphs, strict=True)):
            if leaf not in tree.instance.taxa:
                raise InputError(f"there is no leaf {leaf!r}", self.source, place_of(number))
            graph.graph["root"] = leaf
            # An old top with one child would become a leaf.
            while len(graph[top := next(iter(graph))]) < 2 and not graph.nodes[top]["is_taxon"]:
                graph.remove_node(top)
        return self._replace(trees=list(map(from_graph, graphs)))

    def on(self, taxa: Sequence[str], may_have_more: bool = False) -> list[Topology]:
        topologies: list[Topology] = []
        try:
            topologies.extend(to_topology(tree, taxa, may_have_more) for tree in self.trees)
        except InputError as error:
            raise InputError(error.cause, self.source, place_of(len(topologies))) from None
        return topologies


def given_trees(tree: TreeLike, instance: Instance, reading: Mapping[str, Any]) -> GivenTrees:
    """`reading` has the keywords that the matrix was read with, some of which hold for its tree."""
    if isinstance(tree, TreeOutputs | Arborescence):
        found = getattr(tree, "phylogeny", None)
        if found is None:
            raise InputError(f"there is no tree in {tree!r}")
        tree = found
    if isinstance(tree, Phylogeny):
        return GivenTrees([tree])
    if is_graph(tree):
        return GivenTrees([from_graph(tree)])
    if not isinstance(tree, str | os.PathLike):
        raise InputError(f"a tree is {_KINDS}, not {type(tree).__name__}")
    is_legacy = reading.get("legacy_reading", False)
    # Unlike Path's methods, these do not raise on a text too long to be a name.
    is_file = tree == "-" or (os.path.exists(tree) and not os.path.isdir(tree))  # noqa: PTH110, PTH112
    if isinstance(tree, str) and not is_file:
        if tree.lstrip().startswith(("(", "[", "#")) or tree.rstrip().endswith(";"):
            return GivenTrees(parse_trees(tree, instance.taxa, None, is_legacy))
        if obst := _trees_beside(instance):
            if tree not in obst:
                keys = list_some(list(obst))
                raise InputError(
                    f"this is neither a file nor a key of obst, which has {keys}", tree
                )
            return GivenTrees([from_graph(obst[tree])], f"obst[{tree!r}]")
    text, source = read_text(tree, encoding=reading.get("encoding")), source_name(tree)
    return GivenTrees(parse_trees(text, instance.taxa, source, is_legacy), source)


def _trees_beside(instance: Instance) -> Mapping[str, Any]:
    """The obst of the TreeData that the matrix came from, if it did."""
    if instance.legend.container is not None:
        # The copy that was read for the part before refers to itself, so only this frees it.
        gc.collect()
        with suppress(ImportError):
            return getattr(instance.legend.container(), "obst", {})
    return {}


def load_tree(
    tree: "TreeLike | Topology",
    instance: Instance,
    reading: Mapping[str, Any] | None = None,
    may_have_more: bool = False,
) -> Topology:
    """The tree given, on the instance's taxa; of several, the cheapest."""
    if isinstance(tree, Topology):
        return tree
    trees = given_trees(tree, instance, reading or {})
    return cheapest(trees.on(instance.taxa, may_have_more), instance)
