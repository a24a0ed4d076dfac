"""The minimisation problems whose answers can be proved with a DRAT refutation."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from . import covers, tree_sat
from .clock import Clock
from .gametes import conflicting_pairs, conflicts
from .matrix import TooLarge, columns_of, distinct_rows
from .rup import Rejected
from .sat import Clause
from .tree import TreeError, check_tree

MAX_MEMBERS = 400_000


class Problem(Protocol):
    name: str

    def solve(self) -> list[int]:
        """A cheapest solution, as a list of numbers."""

    def value(self, witness: Sequence[int]) -> int:
        """What a solution costs. Raises Rejected if it is no solution."""

    def clauses(self, cap: int) -> Iterator[Clause]:
        """Satisfiable exactly when some solution costs at most this."""


class CheapestTree:
    """A witness lists the parent's bits and then the child's, for each edge in turn."""

    name = "tree"

    def __init__(
        self, must: Sequence[int], allowed: Sequence[int], weights: Sequence[int], clock: Clock
    ) -> None:
        self._matrix = must, allowed, weights
        self._network = tree_sat.small_closure(distinct_rows(must, allowed), weights, clock)
        self._clock = clock

    def solve(self) -> list[int]:
        return [end for edge in tree_sat.solve(self._network, self._clock).edges for end in edge]

    def value(self, witness: Sequence[int]) -> int:
        if len(witness) % 2:
            raise Rejected("the witness has an edge with one end")
        try:
            return check_tree(*self._matrix, zip(witness[::2], witness[1::2], strict=True))
        except TreeError as error:
            raise Rejected(f"the witness is not a tree of this matrix: {error}") from None

    def clauses(self, cap: int) -> Iterator[Clause]:
        return tree_sat.tree_clauses(self._network, cap)


class HittingSet:
    """A witness lists the elements. A vertex cover is a hitting set of the edges."""

    def __init__(
        self, sets: Iterable[Iterable[int]], clock: Clock, name: str = "hitting-set"
    ) -> None:
        self.name = name
        self._family = covers.canonical_family(_within_limit(sets), clock)
        self._clock = clock

    def solve(self) -> list[int]:
        return sorted(covers.minimum_hitting_set(self._family, self._clock.remaining))

    def guess(self, clock: Clock) -> list[int]:
        """The best solution that is found in this time."""
        return sorted(covers.small_hitting_set(self._family, clock))

    def value(self, witness: Sequence[int]) -> int:
        chosen = set(witness)
        if any(map(chosen.isdisjoint, self._family)):
            raise Rejected(f"the witness is not a {self.name.replace('-', ' ')} for this matrix")
        return len(chosen)

    def clauses(self, cap: int) -> Iterator[Clause]:
        return covers.hitting_clauses(self._family, cap, self._clock)


def conflict_cover(terminals: Iterable[int], clock: Clock) -> HittingSet:
    """The fewest characters that cover the conflict graph: a lower bound on the penalty."""
    return HittingSet(conflicting_pairs(conflicts(set(terminals), clock)), clock, "cover")


def steiner_parents(terminals: Iterable[int], clock: Clock) -> HittingSet:
    """The fewest vertices that give a parent to each terminal with no terminal for one.

    These are Algorithm 5's first hitting sets, and a lower bound on the Steiner nodes.
    """
    given = {0, *terminals}
    parents = ([vertex ^ 1 << j for j in columns_of(vertex)] for vertex in given - {0})
    return HittingSet(filter(given.isdisjoint, parents), clock)


def _within_limit(sets: Iterable[Iterable[int]]) -> Iterator[list[int]]:
    size = 0
    for members in map(list, sets):
        size += len(members)
        if size > MAX_MEMBERS:
            raise TooLarge(f"the sets to hit have over {MAX_MEMBERS:,} members in all")
        yield members
