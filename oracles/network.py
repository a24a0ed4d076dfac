"""Acyclic graphs that hold an optimal tree, for the flow model and the SAT formula to search.

`cube` is the hypercube itself, cut down to the taxa's ancestors. `closure` has only the nodes at
which a tree can branch; docs/reference/oracles.md gives the argument.
"""

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .clock import Clock
from .matrix import Edge, Row, TooLarge, columns_of, subsets, union, weigher

MAX_CUBE_NODES = 20_000
MAX_CLOSURE_NODES = 4_200


class Solution(NamedTuple):
    """A tree, and a proved lower bound. The tree is optimal when the two meet."""

    edges: list[Edge]
    vertices: dict[Row, int]
    cost: int
    bound: int


@dataclass(frozen=True)
class Network:
    """Node 0 is the root, and every arc leads to a later node.

    Attributes
    ----------
    ones
        The characters that a tree has gained by the time it reaches each node.
    arcs
        For each node, the (cost, tail) of each arc into it, cheapest first.
    sinks
        For each row, the nodes at which it can sit.
    """

    ones: list[int]
    arcs: list[list[tuple[int, int]]]
    sinks: dict[Row, list[int]]
    weights: Sequence[int]

    @cached_property
    def required(self) -> set[int]:
        """The nodes that every tree holds."""
        return {0} | {sinks[0] for sinks in self.sinks.values() if len(sinks) == 1}

    @cached_property
    def unit(self) -> int:
        """Every tree's cost is a multiple of this."""
        return math.gcd(*(cost for arcs in self.arcs for cost, _ in arcs)) or 1

    def ancestors(self, heads: Iterable[int], ends: Container[int]) -> list[int]:
        """The heads and what lies above them, in order, short of any node in `ends`."""
        found = set(heads)
        stack = list(found)
        while stack:
            for _, tail in self.arcs[stack.pop()]:
                if tail not in found and tail not in ends:
                    found.add(tail)
                    stack.append(tail)
        return sorted(found)

    def first_solution(self, clock: Clock) -> Solution:
        """Join each row in turn by a shortest path. The bound is one gain of each character."""
        nodes = {0}
        for sinks in sorted(self.sinks.values()):
            clock.check()
            if nodes.isdisjoint(sinks):
                way: dict[int, tuple[int, int]] = {}
                for node in self.ancestors(sinks, nodes):
                    way[node] = min(
                        (cost + (0 if tail in nodes else way[tail][0]), tail)
                        for cost, tail in self.arcs[node]
                    )
                node = min(sinks, key=way.__getitem__)
                while node not in nodes:
                    nodes.add(node)
                    node = way[node][1]
        return self.solution(nodes, weigher(self.weights)(union(ones for ones, _ in self.sinks)))

    def solution(self, nodes: set[int], bound: int) -> Solution:
        """The tree in which each of these nodes takes its cheapest arc from another."""
        vertex = {0: 0}
        parent_of: dict[int, int] = {}
        for node in sorted(nodes - {0}):
            parent = next(vertex[tail] for _, tail in self.arcs[node] if tail in vertex)
            vertex[node] = parent | self.ones[node]
            if vertex[node] != parent:
                parent_of.setdefault(vertex[node], parent)
        vertices = {
            row: next(vertex[sink] for sink in sinks if sink in vertex)
            for row, sinks in self.sinks.items()
        }
        kept: dict[int, int] = {}
        for head in vertices.values():
            while head and head not in kept:
                kept[head] = parent_of[head]
                head = parent_of[head]
        edges = [(kept[head], head) for head in sorted(kept)]
        weigh = weigher(self.weights)
        return Solution(edges, vertices, sum(weigh(tail ^ head) for tail, head in edges), bound)


def cube_size(rows: Sequence[Row]) -> int:
    """The ancestors of each row, summed."""
    return sum(1 << most.bit_count() for _, most in rows)


def cube(rows: Sequence[Row], weights: Sequence[int], clock: Clock) -> Network:
    """Unit arcs among the vertices that lie above some way of filling in some row."""
    vertices = {0}
    for _, most in rows:
        clock.check()
        if len(vertices) > MAX_CUBE_NODES or 1 << most.bit_count() > MAX_CUBE_NODES:
            raise TooLarge(f"the taxa have over {MAX_CUBE_NODES:,} ancestors in the hypercube")
        vertices.update(subsets(most))
    ones = sorted(vertices)
    node = {vertex: number for number, vertex in enumerate(ones)}
    arcs = [sorted((weights[j], node[v ^ 1 << j]) for j in columns_of(v)) for v in ones]
    sinks = {row: [node[row[0] | filled] for filled in subsets(row[0] ^ row[1])] for row in rows}
    return Network(ones, arcs, sinks, weights)


def closure(
    rows: Sequence[Row], weights: Sequence[int], clock: Clock, max_arcs: float = math.inf
) -> Network:
    """One node for each common ancestor of some rows. On complete rows, their intersections."""
    clades = _clades(rows, clock)
    weigh = weigher(weights)
    above: list[set[int]] = []
    arcs, num_arcs = [], 0
    for head, (ones, most) in enumerate(clades):
        clock.check()
        tails = [
            tail
            for tail, (their_ones, their_most) in enumerate(clades[:head])
            if their_most & most == their_most and ones & their_most | their_ones == their_ones
        ]
        above.append(set(tails))
        # An arc is left out when a path through another node costs the same.
        direct = set(tails)
        for middle in reversed(tails):
            if middle in direct:
                detour = clades[middle][0] & ~ones
                direct -= {t for t in direct & above[middle] if clades[t][0] & detour == detour}
        arcs.append(sorted((weigh(ones & ~clades[tail][0]), tail) for tail in direct))
        num_arcs += len(direct)
        if num_arcs > max_arcs:
            raise TooLarge(f"the formula would have over {max_arcs:,} arcs")
    node = {clade: number for number, clade in enumerate(clades)}
    return Network([ones for ones, _ in clades], arcs, {row: [node[row]] for row in rows}, weights)


def _clades(rows: Sequence[Row], clock: Clock) -> list[Row]:
    """For each set of rows: what one has and none lacks, and what none lacks. Ancestors first."""
    found = set(rows)
    pending = list(rows)
    for ones, most in pending:
        clock.check()
        if len(found) > MAX_CLOSURE_NODES:
            raise TooLarge(f"the taxa have over {MAX_CLOSURE_NODES:,} distinct common ancestors")
        merged = {((ones | theirs) & most & limit, most & limit) for theirs, limit in rows}
        # An ancestor that has gained nothing is no better than the root.
        new = [clade for clade in merged - found if clade[0]]
        found.update(new)
        pending += new
    return [(0, 0), *sorted(found, key=lambda clade: (clade[1], -clade[0]))]
