"""The shape of a tree, and the cheapest way to label it."""

from dataclasses import dataclass

from msadh.instance import Instance


@dataclass(frozen=True)
class Topology:
    """A rooted tree with taxa on its nodes.

    Attributes
    ----------
    parents
        Each node's parent, which comes before it. Node 0 is the all-zero root, with parent -1.
    placement
        For each taxon, the node that it hangs from, as a leaf of its own.
    """

    parents: tuple[int, ...]
    placement: tuple[int, ...]

    def labels(self, instance: Instance) -> list[int]:
        """The cheapest bits for each node: every change happens as early as it can."""
        ones = [0] * len(self.parents)
        allowed = [(1 << instance.num_characters) - 1] * len(self.parents)
        for taxon, node in enumerate(self.placement):
            ones[node] |= instance.must[taxon]
            allowed[node] &= instance.allowed[taxon]
        for node in range(len(self.parents) - 1, 0, -1):
            ones[self.parents[node]] |= ones[node]
            allowed[self.parents[node]] &= allowed[node]
        labels = [0] * len(self.parents)
        for node in range(1, len(self.parents)):
            labels[node] = labels[self.parents[node]] | (ones[node] & allowed[node])
        return labels

    def units(self, instance: Instance) -> int:
        """The cost of this shape as it stands, polytomies included."""
        labels = self.labels(instance)
        inner = (labels[node] ^ labels[up] for node, up in enumerate(self.parents) if node)
        leaves = (instance.must[t] & ~labels[node] for t, node in enumerate(self.placement))
        return sum(map(instance.units_of, inner)) + sum(map(instance.units_of, leaves))
