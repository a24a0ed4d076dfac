"""An arborescence as biologists draw it. Every writer starts here, so node names agree."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from operator import xor
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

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
        taxa, layout = tree.instance.taxa, _lay_out(tree)
        prefix, numbers = _unused_prefix(taxa), count()
        rows = layout.rows.tolist()
        names = [f"{prefix}node{next(numbers)}" if row < 0 else taxa[row] for row in rows]
        names[0] = f"{prefix}root"
        sources = layout.sources.tolist()
        support = {}
        if isinstance(tree, SupportedTree):
            support = {
                node: tree.support[sources[node]] for node, row in enumerate(rows) if row < 0
            }
        return cls(
            tree.instance,
            layout.parents.tolist(),
            list(map(tree.nodes.__getitem__, sources)),
            [None if row < 0 else row for row in rows],
            names,
            support,
        )

    def __len__(self) -> int:
        return len(self.parents)

    def edges(self) -> Iterator[tuple[int, int]]:
        """(parent, child) for each edge, in preorder."""
        return zip(islice(self.parents, 1, None), count(1))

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

    def units(self) -> Iterator[int]:
        """The cost of the edge into each node but the root, in units."""
        above = map(self.states.__getitem__, islice(self.parents, 1, None))
        gains = map(xor, islice(self.states, 1, None), above)
        if self.instance.is_unit_weight and self.instance.scale == 1:
            return map(int.bit_count, gains)
        return (self.instance.units_of(gained) if gained else 0 for gained in gains)

    def clade_sizes(self) -> list[int]:
        sizes = [int(taxon is not None) for taxon in self.taxa]
        for node in range(len(self) - 1, 0, -1):
            sizes[self.parents[node]] += sizes[node]
        return sizes


class _Layout(NamedTuple):
    """For each node in preorder: its parent, its node in the arborescence, and its taxon or -1."""

    parents: NDArray[np.int64]
    sources: NDArray[np.int64]
    rows: NDArray[np.int64]


def _lay_out(tree: Arborescence) -> _Layout:
    """Each node of the tree gives an ancestor if it forks, then its taxa, then its children."""
    size = len(tree.nodes)
    ups, placement = np.array(tree.parents, np.int64), np.array(tree.placement, np.int64)
    residents = np.bincount(placement, minlength=size)
    num_taxa = _summed_upward(residents, tree.parents)
    # A branch that reaches no taxon would be a leaf with no name.
    children = np.flatnonzero(num_taxa[1:]) + 1
    children = children[np.lexsort((num_taxa[children], ups[children]))]
    forks = residents + np.bincount(ups[children], minlength=size) > 1
    forks[0] = True
    own = forks + residents
    offsets = np.zeros(size, np.int64)
    total = _summed_upward(own, tree.parents)
    offsets[children] = own[ups[children]] + _sums_before(total[children], ups[children])
    starts, holders = offsets.tolist(), [0] * size
    for node, (up, is_fork) in enumerate(
        islice(zip(tree.parents, forks.tolist(), strict=True), 1, None), 1
    ):
        starts[node] += starts[up]
        holders[node] = starts[node] if is_fork else holders[up]
    start, holder = np.array(starts, np.int64), np.array(holders, np.int64)

    layout = _Layout(*np.full((3, total[0]), -1, np.int64))
    ancestors = np.flatnonzero(forks)
    layout.parents[start[ancestors[1:]]] = holder[ups[ancestors[1:]]]
    layout.sources[start[ancestors]] = ancestors
    rows = np.argsort(placement, kind="stable")
    homes = placement[rows]
    leaves = start[homes] + forks[homes] + _sums_before(np.ones_like(homes), homes)
    layout.parents[leaves], layout.sources[leaves], layout.rows[leaves] = holder[homes], homes, rows
    return layout


def _summed_upward(values: NDArray[np.int64], parents: Sequence[int]) -> NDArray[np.int64]:
    sums = values.tolist()
    for node in range(len(sums) - 1, 0, -1):
        sums[parents[node]] += sums[node]
    return np.array(sums, np.int64)


def _sums_before(values: NDArray[np.int64], groups: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each value, the sum of the earlier ones in its group. `groups` is sorted."""
    before = np.cumsum(values) - values
    return before - before[np.searchsorted(groups, groups)]


def _unused_prefix(taxa: tuple[str, ...]) -> str:
    """The fewest underscores that keep the ancestors' names apart from the taxa's."""
    clash = re.compile(r"(_*)(?:root|node\d+)", re.IGNORECASE)
    taken = {match[1] for match in filter(None, map(clash.fullmatch, taxa))}
    return next("_" * length for length in count() if "_" * length not in taken)
