"""A solution: a tree in the hypercube that reaches every taxon from the all-zero root."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import TYPE_CHECKING, Self

import numpy as np

from msadh.model import bits
from msadh.model.embedding import merge_paths, prune
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

if TYPE_CHECKING:
    import networkx


class InvalidTree(Exception):
    """A solver built something that is not an arborescence. Always a bug."""


@dataclass(frozen=True, repr=False)
class Arborescence:
    """A tree whose nodes are distinct hypercube vertices. An edge may gain several characters.

    Attributes
    ----------
    nodes
        Each node's bits. Node 0 is the root.
    parents
        Each node's parent, which comes before it; -1 for the root.
    placement
        For each taxon, its node: its own row, with the unknowns filled in.
    """

    instance: Instance
    nodes: tuple[int, ...]
    parents: tuple[int, ...]
    placement: tuple[int, ...]

    @classmethod
    def from_edges(
        cls,
        instance: Instance,
        edges: Iterable[tuple[int, int]],
        vertices: Sequence[int] | None = None,
    ) -> Self:
        """Take (parent bits, child bits) pairs as they are; nothing is pruned or repaired.

        `vertices` gives each taxon's bits. By default a taxon sits at its own row, or else at
        the first node that completes it.
        """
        parent_of: dict[int, int] = {}
        for tail, head in edges:
            if tail & head != tail or tail == head:
                raise InvalidTree(f"the edge {tail:b} -> {head:b} does not lead away from the root")
            if parent_of.setdefault(head, tail) != tail:
                raise InvalidTree(f"the node {head:b} has two parents")
        nodes = (0, *sorted(parent_of))
        index = {vertex: node for node, vertex in enumerate(nodes)}
        if not all(tail in index for tail in parent_of.values()):
            raise InvalidTree("a node is not joined to the root")
        placement = []
        for taxon, must in enumerate(instance.must):
            allowed = instance.allowed[taxon]
            if vertices is None:
                candidates = (must,) if must in index else nodes
            else:
                candidates = (vertices[taxon],)
            vertex = next((v for v in candidates if v & must == must and v & allowed == v), -1)
            if vertex not in index:
                raise InvalidTree(f"the taxon {instance.taxa[taxon]!r} is not in the tree")
            placement.append(index[vertex])
        parents = (-1, *(index[parent_of[vertex]] for vertex in nodes[1:]))
        return cls(instance, nodes, parents, tuple(placement))

    @classmethod
    def from_topology(cls, instance: Instance, topology: Topology) -> Self:
        """The cheapest labelling of a topology, made cheaper still wherever two paths meet."""
        # A node under the root lets all taxa share a gain, as the top node of a Newick tree does.
        topology = topology.under_new_root()
        while True:
            nodes, topology, has_merged = _lay_out(instance, topology)
            # Merged paths may let changes move up, so the new topology is labelled afresh.
            if has_merged:
                continue
            uncrossed = _uncross(nodes, topology, instance.num_characters)
            if uncrossed is None:
                break
            topology = uncrossed
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        number = np.append(np.argsort(order), -1)
        parents, placement = number[topology.parents[order]], number[topology.placement]
        vertices = tuple(map(nodes.__getitem__, order))
        return cls(instance, vertices, tuple(parents.tolist()), tuple(placement.tolist()))

    @classmethod
    def of(cls, tree: "Arborescence") -> Self:
        """A copy."""
        return cls(tree.instance, tree.nodes, tree.parents, tree.placement)

    @property
    def topology(self) -> Topology:
        return Topology.of(self.parents, self.placement)

    @cached_property
    def phylogeny(self) -> Phylogeny:
        """The same tree with each taxon as a leaf, and no node that has just one child."""
        return Phylogeny.from_topology(self.instance, self.topology, self.nodes)

    def to_newick(self) -> str:
        """Newick with each taxon as one leaf, and branch lengths that sum to the cost."""
        return self.phylogeny.to_newick()

    def to_networkx(self) -> "networkx.DiGraph":
        return self.phylogeny.to_networkx()

    def edges(self) -> list[tuple[int, int]]:
        """(parent bits, child bits) for each edge, parents first."""
        return [(self.nodes[up], self.nodes[node]) for node, up in enumerate(self.parents) if node]

    def unit_edges(self) -> Iterator[tuple[int, int]]:
        """The same tree as hypercube edges that gain one character each.

        In a tree of over 100,000 gains that is not optimal, two of them may lead to one vertex.
        """
        for tail, head in self.edges():
            for column in bits.members(head ^ tail):
                yield tail, tail | 1 << column
                tail |= 1 << column

    def gained(self, node: int) -> int:
        """The characters gained on the edge into a node."""
        return self.nodes[node] ^ self.nodes[self.parents[node]] if node else 0

    @cached_property
    def units(self) -> int:
        """The cost as an exact integer, in units of ``1 / instance.scale``."""
        return sum(map(mul, self.changes, self.instance.weights))

    @property
    def cost(self) -> float:
        return self.instance.to_cost(self.units)

    @cached_property
    def changes(self) -> tuple[int, ...]:
        """How often each character is gained."""
        gains = list(map(self.gained, range(len(self.nodes))))
        return tuple(bits.column_sums(gains, self.instance.num_characters))

    @property
    def penalty(self) -> float:
        """The paper's q: the cost above one gain of each character that some taxon has."""
        return self.instance.to_cost(self.units - self.instance.units_of(self.instance.present))

    @property
    def num_steiner_nodes(self) -> int:
        """The paper's p: hypercube vertices on the tree that are neither root nor taxon."""
        return sum(self.changes) - len(set(self.placement) - {0})

    @property
    def good_characters(self) -> frozenset[int]:
        """The indices of the characters that are gained exactly once."""
        return frozenset(column for column, count in enumerate(self.changes) if count == 1)

    @property
    def bad_characters(self) -> frozenset[int]:
        """The indices of the characters that are gained more than once."""
        return frozenset(column for column, count in enumerate(self.changes) if count > 1)

    def __repr__(self) -> str:
        return f"<Arborescence: {self.instance.num_taxa} taxa, cost {self.cost}>"


def _lay_out(instance: Instance, topology: Topology) -> tuple[list[int], Topology, bool]:
    """The distinct vertices, the tree on them, and whether any of them was reached twice."""
    labels, number = topology.labels(instance), [0]
    index, parents, num_edges = {0: 0}, [-1], 0

    def reach(vertex: int, up: int) -> int:
        nonlocal num_edges
        if vertex == labels[up]:
            return number[up]
        num_edges += 1
        node = index.setdefault(vertex, len(parents))
        if node == len(parents):
            parents.append(number[up])
        return node

    for up, node in topology.edges():
        number.append(reach(labels[node], up))
    hung_from = zip(topology.placement.tolist(), instance.must, strict=True)
    placement = [reach(labels[up] | must, up) for up, must in hung_from]
    return list(index), Topology.of(parents, placement), num_edges >= len(parents)


def _uncross(nodes: list[int], topology: Topology, width: int) -> Topology | None:
    """The tree with its crossing edges merged. None if there are none, or too many to look at."""
    edges, gains = [], 0
    for up, node in topology.edges():
        edges.append((nodes[up], nodes[node]))
        gains += (nodes[up] ^ nodes[node]).bit_count()
        if gains > search_sizes.UNCROSSED_GAINS:
            return None
    vertices = [nodes[node] for node in topology.placement.tolist()]
    parent_of = prune(merge_paths(edges, width), vertices)
    if len(parent_of) == len(edges) and all(parent_of.get(head) == tail for tail, head in edges):
        return None
    index = {vertex: node for node, vertex in enumerate([0, *sorted(parent_of)])}
    parents = [-1, *(index[parent_of[vertex]] for vertex in index if vertex)]
    return Topology.of(parents, [index[vertex] for vertex in vertices])
