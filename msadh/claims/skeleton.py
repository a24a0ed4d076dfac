"""A tree as the claims see it: only its terminals and the nodes at which it branches."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from msadh.paper.hypercube import Terminals, Tree


@dataclass(frozen=True)
class Skeleton:
    """Each edge stands for a path of Steiner nodes with one child, in any order of characters."""

    edges: tuple[tuple[int, int], ...]
    """(parent, child), with parents first."""

    @classmethod
    def of(cls, edges: Iterable[tuple[int, int]], terminals: Terminals) -> Self:
        parent_of = {head: tail for tail, head in edges}
        children = Counter(parent_of.values())
        passed = {node for node in parent_of if children[node] == 1 and node not in terminals}
        contracted = []
        for head in sorted(parent_of.keys() - passed):
            tail = parent_of[head]
            while tail in passed:
                tail = parent_of[tail]
            contracted.append((tail, head))
        return cls(tuple(contracted))

    @property
    def tree(self) -> Tree:
        return {head: tail for tail, head in self.edges}

    @property
    def good(self) -> int:
        """The characters that are gained exactly once."""
        return self._gains[0] & ~self.bad

    @property
    def bad(self) -> int:
        return self._gains[1]

    @cached_property
    def _gains(self) -> tuple[int, int]:
        once = twice = 0
        for tail, head in self.edges:
            twice |= once & (head ^ tail)
            once |= head ^ tail
        return once, twice

    def below(self, top: int) -> set[int]:
        """A node and its descendants."""
        nodes = {top}
        for tail, head in self.edges:
            if tail in nodes:
                nodes.add(head)
        return nodes
