"""The cost of a tree that somebody else built."""

import os

from msadh.errors import InputError
from msadh.methods.result import Result
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import cheapest, parse_trees
from msadh.readers.text import read_text, source_name
from msadh.runtime.files import PathLike
from msadh.writers.newick import to_newick

TreeLike = PathLike | Result | Arborescence
"""Newick text, the path of a Newick or NEXUS file, or what a solve returned."""


def load_trees(
    tree: TreeLike, instance: Instance, encoding: str | None = None, is_legacy: bool = False
) -> list[Topology]:
    """Every tree given, with its leaves matched to the taxa by name."""
    if isinstance(tree, Result):
        if tree.tree is None:
            raise InputError(f"there is no tree in a result whose status is {tree.status}")
        tree = tree.tree
    if isinstance(tree, Arborescence):
        return parse_trees(to_newick(tree), instance)
    if not isinstance(tree, str | os.PathLike):
        raise InputError(f"a tree is Newick text, a path or a Result, not {type(tree).__name__}")
    if isinstance(tree, str) and _is_tree_text(tree):
        return parse_trees(tree, instance, None, is_legacy)
    return parse_trees(read_text(tree, encoding=encoding), instance, source_name(tree), is_legacy)


def load_tree(
    tree: TreeLike, instance: Instance, encoding: str | None = None, is_legacy: bool = False
) -> Topology:
    """The tree given; of several, the cheapest."""
    return cheapest(load_trees(tree, instance, encoding, is_legacy), instance)


def _is_tree_text(text: str) -> bool:
    looks_like_one = text.lstrip().startswith(("(", "[", "#")) or text.rstrip().endswith(";")
    # Unlike Path.exists, this does not raise on a text too long to be a name.
    return looks_like_one and not os.path.exists(text)  # noqa: PTH110
