"""A tree without labels, and the cheapest way to label it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from msadh.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Topology:
    """A rooted tree with taxa on its nodes.

    Attributes
    ----------
    parents
        Each node's parent, which comes before it. Node 0 is the all-zero root, with parent -1.
    placement
        For each taxon, the node that it hangs from, as a leaf of its own.
    """

    parents: NDArray[np.int64]
    placement: NDArray[np.int64]

    @classmethod
    def of(cls, parents: Sequence[int], placement: Sequence[int]) -> Self:
        return cls(np.array(parents, np.int64), np.array(placement, np.int64))

    @classmethod
    def star(cls, num_taxa: int) -> Self:
        return cls.of([-1], [0] * num_taxa)

    def with_rows(self, rows: NDArray[np.int64]) -> "Topology":
        return Topology(self.parents, self.placement[rows])

    def under_new_root(self) -> "Topology":
        return Topology(np.concatenate([[-1], self.parents + 1]), self.placement + 1)

    def edges(self) -> Iterator[tuple[int, int]]:
        """(parent, child) for each edge, parents first."""
        return zip(self.parents[1:].tolist(), range(1, len(self.parents)), strict=True)

    def labels(self, instance: Instance) -> list[int]:
        """The cheapest bits for each node: every change happens as early as it can."""
        parents = self.parents.tolist()
        ones = [0] * len(parents)
        allowed = [(1 << instance.num_characters) - 1] * len(parents)
        for taxon, node in enumerate(self.placement.tolist()):
            ones[node] |= instance.must[taxon]
            allowed[node] &= instance.allowed[taxon]
        for node in range(len(parents) - 1, 0, -1):
            ones[parents[node]] |= ones[node]
            allowed[parents[node]] &= allowed[node]
        labels = [0] * len(parents)
        for node in range(1, len(parents)):
            labels[node] = labels[parents[node]] | (ones[node] & allowed[node])
            ones[node] = allowed[node] = 0
        return labels

    def units(self, instance: Instance) -> int:
        """The cost as it stands, polytomies included."""
        labels, placement = self.labels(instance), self.placement.tolist()
        inner = (labels[node] ^ labels[up] for up, node in self.edges())
        leaves = (instance.must[t] & ~labels[node] for t, node in enumerate(placement))
        return sum(map(instance.units_of, inner)) + sum(map(instance.units_of, leaves))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Topology)
            and np.array_equal(self.parents, other.parents)
            and np.array_equal(self.placement, other.placement)
        )
