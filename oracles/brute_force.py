"""Exhaustive search on tiny instances. Neither search uses the paper's subset recurrence.

On a narrow matrix, every vertex of the tree picks a parent in the hypercube, in every way.
On a wide matrix with few taxa, every binary tree shape is tried (see `oracles.shapes`).
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache

from .clock import Clock
from .matrix import Edge, Row, TooLarge, columns_of, distinct_rows, serves, subsets, union
from .shapes import cheapest_shape

MAX_CHARACTERS = 9
MAX_WIDE_TAXA = 14

_QUICK_ROWS = 9


def optimum(
    must: Sequence[int],
    allowed: Sequence[int],
    weights: Sequence[int],
    time_limit: float | None = None,
) -> int:
    """The least cost of any tree. Raises TooLarge, or TimeoutError."""
    rows = distinct_rows(must, allowed)
    search = cheapest_shape if _suits_shapes(rows) else cheapest_parents
    return search(rows, weights, Clock(time_limit))


def is_quick(must: Sequence[int], allowed: Sequence[int]) -> bool:
    """Whether `optimum` is expected to take milliseconds."""
    rows = distinct_rows(must, allowed)
    return len(rows) <= _QUICK_ROWS or _is_narrow(rows)


def _is_narrow(rows: Sequence[Row]) -> bool:
    is_complete = all(ones == most for ones, most in rows)
    return union(ones for ones, _ in rows).bit_count() <= (6 if is_complete else 4)


def _suits_shapes(rows: Sequence[Row]) -> bool:
    return len(rows) <= (5 if _is_narrow(rows) else MAX_WIDE_TAXA)


def cheapest_parents(rows: Sequence[Row], weights: Sequence[int], clock: Clock) -> int:
    """Try every way to fill in the unknowns and to give each vertex a parent."""
    cube = _Cube(union(ones for ones, _ in rows), weights, clock)
    rows = sorted(
        ((cube.narrow(ones), cube.narrow(most)) for ones, most in rows),
        key=lambda row: (row[0] ^ row[1]).bit_count(),
    )
    best = math.inf
    stack = [[ones for ones, most in rows if ones == most]]
    while stack:
        clock.check()
        vertices = stack.pop()
        cost = cube.cost(cube.as_set(vertices), best)
        if cost >= best:
            continue
        row = next((row for row in rows if not any(serves(v, row) for v in vertices)), None)
        if row is None:
            best = cost
        else:
            stack += [[*vertices, row[0] | filled] for filled in subsets(row[0] ^ row[1])]
    return int(best)


def optimal_arborescences(
    terminals: Sequence[int], weights: Sequence[int], time_limit: float | None = None
) -> Iterator[list[Edge]]:
    """Every cheapest arborescence on complete rows whose leaves are all terminals, once each.

    Each is a list of hypercube edges, parents first. Raises TooLarge, or TimeoutError.
    """
    clock = Clock(time_limit)
    cube = _Cube(union(terminals), weights, clock)
    start = cube.as_set([cube.narrow(terminal) for terminal in terminals])
    stack: list[tuple[int, float, list[Edge]]] = [(start, cube.cost(start, math.inf), [])]
    while stack:
        clock.check()
        orphans, budget, edges = stack.pop()
        if orphans == 1:
            yield edges
            continue
        top = orphans.bit_length() - 1
        for weight, parent in cube.parents[top]:
            rest, left = orphans ^ 1 << top | 1 << parent, budget - weight
            if cube.cost(rest, left + 1) == left:
                stack.append((rest, left, [(cube.widened[parent], cube.widened[top]), *edges]))


@cache
def _level_order(width: int) -> tuple[list[int], list[int], list[list[tuple[int, int]]]]:
    """The vertices by level, each vertex's rank, and each rank's (character, parent's rank)."""
    vertices = sorted(range(1 << width), key=int.bit_count)
    rank = sorted(range(1 << width), key=vertices.__getitem__)
    return vertices, rank, [[(j, rank[v ^ 1 << j]) for j in columns_of(v)] for v in vertices]


class _Cube:
    """The hypercube on the characters in use. A set of vertices has one bit for each rank."""

    def __init__(self, present: int, weights: Sequence[int], clock: Clock) -> None:
        self._columns = columns_of(present)
        if len(self._columns) > MAX_CHARACTERS:
            raise TooLarge(f"the brute force stops at {MAX_CHARACTERS} characters")
        vertices, self._rank, parents = _level_order(len(self._columns))
        wide = list(subsets(present))
        self.widened = [wide[vertex] for vertex in vertices]
        own = [weights[column] for column in self._columns]
        self.parents = [sorted([(own[j], parent) for j, parent in ups]) for ups in parents]
        self._cheapest = [ups[0][0] if ups else 0 for ups in self.parents]
        self._clock = clock
        self._known: dict[int, tuple[float, bool]] = {}

    def narrow(self, bits: int) -> int:
        return sum(1 << j for j, column in enumerate(self._columns) if bits >> column & 1)

    def as_set(self, vertices: Sequence[int]) -> int:
        return union(1 << self._rank[vertex] for vertex in vertices) | 1

    def cost(self, orphans: int, cap: float) -> float:
        """The least cost of joining these vertices to the root; `cap` if it is that or more."""
        floor = sum(self._cheapest[rank] for rank in columns_of(orphans))
        return floor + self._excess(orphans, cap - floor)

    def _excess(self, orphans: int, cap: float) -> float:
        """The same, less the cheapest in-edge of each given vertex."""
        if cap <= 0:
            return cap
        while orphans > 1:
            top = orphans.bit_length() - 1
            least = self._cheapest[top]
            if not any(w == least and orphans >> up & 1 for w, up in self.parents[top]):
                break
            orphans ^= 1 << top
        else:
            return 0
        known, is_exact = self._known.get(orphans, (0, False))
        if is_exact or known >= cap:
            return min(known, cap)
        self._clock.check()
        best = cap
        for weight, parent in self.parents[top]:
            step = weight - least + (0 if orphans >> parent & 1 else self._cheapest[parent])
            if step < best:
                best = step + self._excess(orphans ^ 1 << top | 1 << parent, best - step)
        self._known[orphans] = best, best < cap
        return best
