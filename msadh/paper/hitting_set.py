"""Hitting sets: exact by bounded search, and the two approximations of Remark 4.

Theorem 4 of arXiv:2110.02830 needs a search tree of depth k, which tries each element of an unhit
set. Ours also takes the forced elements, drops the dominated ones, works on each component alone
and prunes by a family of disjoint sets.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence

from msadh.errors import RefusedError
from msadh.model import bits
from msadh.paper import steps
from msadh.paper.hypercube import characters_of
from msadh.paper.vertex_cover import components
from msadh.runtime.deadline import NEVER, Deadline

Family = Sequence[frozenset[int]]

MAX_KERNEL = 300
"""The most sets that are left to branching."""


def greedy_hitting_set(family: Family, deadline: Deadline = NEVER) -> set[int]:
    """Keep taking the element in most unhit sets: at most H(number of sets) times the minimum."""
    hits = _hits(family)
    queue = sorted((-sets.bit_count(), element) for element, sets in hits.items())
    unhit = (1 << len(family)) - 1
    chosen = set()
    while unhit:
        deadline.check()
        promised, element = heapq.heappop(queue)
        gain = (hits[element] & unhit).bit_count()
        if gain == -promised:
            chosen.add(element)
            unhit &= ~hits[element]
        else:
            heapq.heappush(queue, (-gain, element))
    return chosen


def matching_hitting_set(family: Family) -> set[int]:
    """All of a maximal family of disjoint sets: at most ℓ times the minimum, for sets of size ℓ."""
    chosen: set[int] = set()
    for members in family:
        if chosen.isdisjoint(members):
            chosen |= members
    return chosen


def minimum_hitting_set(
    family: Family, limit: int | None = None, deadline: Deadline = NEVER
) -> set[int] | None:
    """A minimum hitting set, or None when it has more than `limit` elements.

    The search tree has depth k and branches on the at most ℓ elements of a set: O*(ℓ^k) time.
    """
    limit = len(family) if limit is None else limit
    search = _BoundedSearch(family, deadline)
    chosen: set[int] = set()
    for component in components(search.overlaps, (1 << len(family)) - 1):
        found = search.minimum(component, limit - len(chosen))
        if found is None:
            return None
        chosen.update(found)
    return chosen


def _hits(family: Family) -> dict[int, int]:
    """For each element, the positions of the sets that hold it."""
    hits: dict[int, int] = defaultdict(int)
    for position, members in enumerate(family):
        for element in members:
            hits[element] |= 1 << position
    return hits


class _BoundedSearch:
    """A subfamily is a bit set of positions in the family."""

    def __init__(self, family: Family, deadline: Deadline) -> None:
        self._deadline = deadline
        hits = _hits(family)
        self._options = [[(hits[e], e) for e in sorted(members)] for members in family]
        self.overlaps = {
            position: characters_of(sets for sets, _ in options)
            for position, options in enumerate(self._options)
        }

    def minimum(self, unhit: int, limit: int) -> list[int] | None:
        unhit, forced, _ = self._kernel(unhit)
        for component in components(self.overlaps, unhit):
            sizes = range(self._lower_bound(component), limit - len(forced) + 1)
            attempts = (self._within(component, size) for size in sizes)
            found = next((attempt for attempt in attempts if attempt is not None), None)
            if found is None:
                return None
            forced += found
        return forced if len(forced) <= limit else None

    def _within(self, unhit: int, size: int) -> list[int] | None:
        if unhit.bit_count() > MAX_KERNEL:
            raise RefusedError(
                f"the exact hitting set would branch on {unhit.bit_count():,} sets and takes at "
                f"most {MAX_KERNEL}; use --hitting-set greedy or --method auto"
            )
        pending: list[tuple[int, list[int]]] = [(unhit, [])]
        while pending:
            unhit, chosen = pending.pop()
            steps.count("hitting set search nodes")
            unhit, forced, options = self._kernel(unhit)
            chosen = chosen + forced
            if len(chosen) + self._lower_bound(unhit) > size:
                continue
            if not unhit:
                return chosen
            pending += [(unhit & ~sets, [*chosen, element]) for sets, element in reversed(options)]
        return None

    def _kernel(self, unhit: int) -> tuple[int, list[int], list[tuple[int, int]]]:
        """Hit the sets with one useful element. Also gives the fewest options of any set left."""
        forced = []
        before = None
        fewest: list[tuple[int, int]] = []
        while unhit != before:
            self._deadline.check()
            before, fewest = unhit, []
            for position in bits.members(unhit):
                if unhit >> position & 1:
                    options = list(self._useful(position, unhit))
                    if len(options) == 1:
                        unhit &= ~options[0][0]
                        forced.append(options[0][1])
                    elif not fewest or len(options) < len(fewest):
                        fewest = options
        return unhit, forced, fewest

    def _useful(self, position: int, unhit: int) -> Iterator[tuple[int, int]]:
        """A set's elements, best first, without those that hit only sets that a better one hits."""
        options = [(sets & unhit, element) for sets, element in self._options[position]]
        better: list[int] = []
        for sets, element in sorted(options, key=lambda option: -option[0].bit_count()):
            if all(sets & ~other for other in better):
                better.append(sets)
                yield sets, element

    def _lower_bound(self, unhit: int) -> int:
        """The size of a family of disjoint sets."""
        bound = 0
        by_overlap = sorted(
            bits.members(unhit), key=lambda p: (self.overlaps[p] & unhit).bit_count()
        )
        for position in by_overlap:
            if unhit >> position & 1:
                unhit &= ~self.overlaps[position]
                bound += 1
        return bound
