"""An arborescence as biologists draw it. Every writer starts here, so node names agree."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance


@dataclass(frozen=True, repr=False)
class SupportedTree(Arborescence):
    """A tree with a node for each clade and each taxon, so that an edge may gain nothing."""

    support: tuple[float, ...]
    """For each node, how far its clade can be trusted, from 0 to 1."""


@dataclass
class Phylogeny:
    """Each taxon is one leaf, and only the root may have a single child.

    Nodes are numbered in preorder, smaller clades first. Node 0 is the all-zero root.

    Attributes
    ----------
    states
        Each node's bits.
    taxa
        Each node's row of the matrix; None for the root and other ancestors.
    support
        By node, for the root and other ancestors of a `SupportedTree`.
    """

    instance: Instance
    parents: list[int] = field(default_factory=list)
    states: list[int] = field(default_factory=list)
    taxa: list[int | None] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    support: dict[int, float] = field(default_factory=dict)

    @classmethod
    def of(cls, tree: Arborescence) -> Self:
        residents, children = _residents_and_children(tree)
        phylogeny = cls(tree.instance)
        prefix = _unused_prefix(tree.instance.taxa)
        num_ancestors = 0
        stack = [(0, -1)]
        while stack:
            node, parent = stack.pop()
            while node and not residents[node] and len(children[node]) == 1:
                node = children[node][0]
            if not node or children[node] or len(residents[node]) > 1:
                name = f"{prefix}node{num_ancestors}" if node else f"{prefix}root"
                parent = phylogeny._add(parent, tree.nodes[node], None, name)
                num_ancestors += 1
                if isinstance(tree, SupportedTree):
                    phylogeny.support[parent] = tree.support[node]
            for taxon in residents[node]:
                phylogeny._add(parent, tree.nodes[node], taxon, tree.instance.taxa[taxon])
            stack.extend((child, parent) for child in reversed(children[node]))
        return phylogeny

    def _add(self, parent: int, state: int, taxon: int | None, name: str) -> int:
        self.parents.append(parent)
        self.states.append(state)
        self.taxa.append(taxon)
        self.names.append(name)
        return len(self.parents) - 1

    def __len__(self) -> int:
        return len(self.parents)

    def edges(self) -> Iterator[tuple[int, int]]:
        """(parent, child) for each edge, in preorder."""
        return ((self.parents[node], node) for node in range(1, len(self)))

    def leaves(self) -> list[tuple[int, int]]:
        """(node, taxon) for each leaf, from the top of the drawing down."""
        return [(node, taxon) for node, taxon in enumerate(self.taxa) if taxon is not None]

    def gained(self, node: int) -> int:
        """The characters gained on the edge into a node."""
        return self.states[node] ^ self.states[self.parents[node]] if node else 0

    def gained_names(self, node: int) -> list[str]:
        return [self.instance.characters[j].name for j in bits.members(self.gained(node))]

    def length(self, node: int) -> float:
        """The cost of the edge into a node."""
        gained = self.gained(node)
        return self.instance.to_cost(self.instance.units_of(gained) if gained else 0)

    def clade_sizes(self) -> list[int]:
        sizes = [int(taxon is not None) for taxon in self.taxa]
        for node in range(len(self) - 1, 0, -1):
            sizes[self.parents[node]] += sizes[node]
        return sizes


def _residents_and_children(tree: Arborescence) -> tuple[list[list[int]], list[list[int]]]:
    """Each node's taxa, and its children from the smallest clade to the largest."""
    residents: list[list[int]] = [[] for _ in tree.nodes]
    for taxon, node in enumerate(tree.placement):
        residents[node].append(taxon)
    sizes = [len(taxa) for taxa in residents]
    for node in range(len(sizes) - 1, 0, -1):
        sizes[tree.parents[node]] += sizes[node]
    children: list[list[int]] = [[] for _ in tree.nodes]
    for node in sorted(range(1, len(sizes)), key=sizes.__getitem__):
        # A branch that reaches no taxon would be a leaf with no name.
        if sizes[node]:
            children[tree.parents[node]].append(node)
    return residents, children


def _unused_prefix(taxa: tuple[str, ...]) -> str:
    """The fewest underscores that keep the ancestors' names apart from the taxa's."""
    clash = re.compile(r"(_*)(?:root|node\d+)", re.IGNORECASE)
    taken = {match[1] for match in map(clash.fullmatch, taxa) if match}
    return next("_" * count for count in range(len(taken) + 1) if "_" * count not in taken)
