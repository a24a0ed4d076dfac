"""A tree that is built up clade by clade, and its figures by node."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from msadh.clades.tally import CladeTally, Keys, SupportedSets, Trees
from msadh.clades.transfer import of_sets
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology

RANGE_SHARE = 0.95


@dataclass
class Consensus:
    """Nodes 0..n-1 are the taxa, node n is the whole, and the clades follow in any order.

    The arrays have room for a binary tree, of which `num_nodes` entries are in use.
    """

    parent: NDArray[np.int64]
    size: NDArray[np.int64]
    num_taxa: int
    num_nodes: int

    @classmethod
    def star(cls, num_taxa: int) -> Self:
        room = max(2 * num_taxa - 1, num_taxa + 1)
        parent, size = np.full(room, num_taxa), np.ones(room, np.int64)
        parent[num_taxa], size[num_taxa] = -1, num_taxa
        return cls(parent, size, num_taxa, num_taxa + 1)

    @classmethod
    def of(cls, given: Topology) -> Self:
        tree, parents = cls.star(len(given.placement)), given.parents.tolist()
        sizes = np.bincount(given.placement, minlength=len(parents)).tolist()
        for node in range(len(parents) - 1, 0, -1):
            sizes[parents[node]] += sizes[node]
        kept_as = [tree.num_taxa] * len(parents)
        for up, node in given.edges():
            is_kept = 1 < sizes[node] < sizes[up]
            kept_as[node] = tree._add(kept_as[up], sizes[node]) if is_kept else kept_as[up]
        tree.parent[: tree.num_taxa] = np.array(kept_as)[given.placement]
        return tree

    def keeping(self, is_kept: NDArray[np.bool_]) -> Self:
        """The tree with only these of its clades."""
        tree = self.star(self.num_taxa)
        kept_as = np.full(self.num_nodes, self.num_taxa)
        for node in self.top_down()[1 : self.num_nodes - self.num_taxa]:
            above = kept_as[self.parent[node]]
            kept_as[node] = tree._add(above, self.size[node]) if is_kept[node] else above
        tree.parent[: self.num_taxa] = kept_as[self.parent[: self.num_taxa]]
        return tree

    def _add(self, parent: int, size: int) -> int:
        self.parent[self.num_nodes], self.size[self.num_nodes] = parent, size
        self.num_nodes += 1
        return self.num_nodes - 1

    def add_clades(self, tally: CladeTally, min_support: float) -> None:
        """In order of support, each that fits. Of equal ones, the lesser key goes first."""
        starts, sizes, support = tally.clades
        order = np.argsort(-support, kind="stable")[: np.count_nonzero(support >= min_support)]
        if not len(order):
            return
        from msadh.clades.kernels import counting

        self.num_nodes = counting.add_clades(
            self.parent, self.size, self.num_nodes, tally.members, starts[order], sizes[order]
        )

    def add_nearest(
        self, members: np.ndarray, starts: np.ndarray, sizes: np.ndarray, margins: np.ndarray
    ) -> None:
        """For each set in turn, the nearest clade that fits, if it beats the tree's by a margin."""
        from msadh.clades.kernels import nearness

        self.num_nodes = nearness.add_nearest(
            self.parent, self.size, self.num_nodes, members, starts, sizes, margins
        )

    def resolve(self, ranks: np.ndarray) -> None:
        """Pair off the children of each polytomy, the taxa in the order of their ranks."""
        for queue in self.families(np.argsort(ranks).tolist()).values():
            for at in range(0, 2 * len(queue) - 4, 2):
                queue.append(self.gather(queue[at : at + 2]))

    def families(self, taxa: Iterable[int] = ()) -> dict[int, list[int]]:
        """Each inner node's children: its taxa, in this order if there is one, then its clades."""
        below: dict[int, list[int]] = {}
        parent = self.parent.tolist()
        for node in [*(taxa or range(self.num_taxa)), *range(self.num_taxa + 1, self.num_nodes)]:
            below.setdefault(parent[node], []).append(node)
        return below

    def gather(self, siblings: list[int]) -> int:
        """Make a clade of some of a node's children."""
        clade = self._add(self.parent.item(siblings[0]), sum(map(self.size.item, siblings)))
        for child in siblings:
            self.parent[child] = clade
        return clade

    def children(self) -> NDArray[np.int32]:
        """Of each fork, once the tree is binary."""
        return np.argsort(self.parent, kind="stable")[1:].reshape(-1, 2).astype(np.int32)

    def top_down(self) -> list[int]:
        return np.argsort(self.size[: self.num_nodes], kind="stable")[::-1].tolist()

    def support(self, tally: CladeTally, taxon_keys: Keys) -> NDArray[np.float64]:
        """By node. The whole and the taxa are in every tree."""
        keys, parent = taxon_keys.tolist() + [0] * len(self.parent), self.parent.tolist()
        for node in self.top_down()[:0:-1]:
            keys[parent[node]] = (keys[parent[node]] + keys[node]) % 2**64
        support = tally.support_of(np.array(keys[: self.num_nodes], np.uint64))
        support[: self.num_taxa + 1] = 1
        return support

    def transfer(self, trees: Trees, support: NDArray[np.float64]) -> NDArray[np.float64]:
        """By node, given the support."""
        first, clades = self._first(), slice(self.num_taxa + 1, self.num_nodes)
        members = np.argsort(first[: self.num_taxa]).astype(np.int32)
        stretches = first[clades].astype(np.int32), self.size[clades].astype(np.int32)
        values = support.copy()
        values[clades] = of_sets(trees, members, SupportedSets(*stretches, support[clades]))
        return values

    def _first(self) -> NDArray[np.int64]:
        """Where each node starts, with the taxa in an order that puts larger siblings first."""
        parent, size = self.parent.tolist(), self.size.tolist()
        first, taken = [0] * len(parent), [0] * len(parent)
        for node in self.top_down()[1:]:
            first[node] = first[parent[node]] + taken[parent[node]]
            taken[parent[node]] += size[node]
        return np.array(first)

    def to_phylogeny(self, instance: Instance, **columns: NDArray[np.float64]) -> Phylogeny:
        """Each change goes as early as it can, and the clades stay as they are."""
        clades = self.top_down()[: self.num_nodes - self.num_taxa]
        number = np.zeros(len(self.parent) + 1, np.int64)
        number[clades] = np.arange(1, len(clades) + 1)
        parents, hung_from = number[self.parent[clades]], number[self.parent[: self.num_taxa]]
        topology = Topology(np.concatenate([[-1], parents]), hung_from)
        by_node = {name: [1.0, *values[clades].tolist()] for name, values in columns.items()}
        return Phylogeny.from_topology(instance, topology, None, **by_node)

    def place_taxa(self, tally: CladeTally) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        """Each taxon's firmness and range."""
        if not tally.sisters.support.size:
            return np.zeros(self.num_taxa), np.full(self.num_taxa, self.num_taxa)
        from msadh.clades.kernels import counting

        firmness, ranges = np.empty(self.num_taxa), np.empty(self.num_taxa, np.int64)
        tree = self.parent, self._first(), self.size
        counting.place_taxa(tally.members, *tally.sisters, *tree, RANGE_SHARE, firmness, ranges)
        return firmness, ranges
