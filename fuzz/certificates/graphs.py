"""The ancestor graph of docs/reference/certificates.md, written plainly, apart from the checker."""

from collections.abc import Callable, Iterable, Mapping
from itertools import combinations
from math import inf
from typing import NamedTuple, Self

State = tuple[int, int]
Weigh = Callable[[int], int]
Arcs = dict[tuple[int, int], int]


class Listed(NamedTuple):
    """The source is a taxon, or the two states that merge."""

    radius: int
    source: int | tuple[State, State]


Listing = dict[State, Listed]


def merge(one: State, other: State) -> State:
    return (one[0] | other[0]) & one[1] & other[1], one[1] & other[1]


def _are_partners(one: State, other: State, listing: Listing, weigh: Weigh) -> bool:
    return bool(one[0] & other[0]) and all(
        weigh(payer[0] & ~host[1]) < listing[payer].radius
        for payer, host in ((one, other), (other, one))
    )


def close(rows: Iterable[State], weigh: Weigh, radius_of: Callable[[int], int]) -> Listing:
    """The rows and all merges of partners. `radius_of` is given a state's weight."""
    listing = {row: Listed(radius_of(weigh(row[0])), taxon) for taxon, row in enumerate(rows)}
    states = list(listing)
    for number, state in enumerate(states):
        for other in states[:number]:
            merged = merge(state, other)
            if merged not in listing and _are_partners(state, other, listing, weigh):
                listing[merged] = Listed(radius_of(weigh(merged[0])), (state, other))
                states.append(merged)
    states.sort(key=lambda state: (-state[1].bit_count(), state[0].bit_count()))
    return {state: listing[state] for state in states}


def spell(listing: Listing) -> list[list[int]]:
    """The `states` of a graph block."""
    number = {state: number for number, state in enumerate(listing)}
    return [
        [radius, source] if isinstance(source, int) else [radius, *map(number.__getitem__, source)]
        for radius, source in listing.values()
    ]


class PlainGraph(NamedTuple):
    arcs: Arcs
    terminals: frozenset[int]
    sink: int

    @classmethod
    def of(cls, listing: Listing, weigh: Weigh) -> Self:
        """Partners whose merge is not listed get no arc, as a forger would wish."""
        number = {state: number for number, state in enumerate(listing)}
        direct = {
            (number[state], number[merged]): weigh(state[0] & ~merged[1])
            for pair in combinations(listing, 2)
            if (merged := merge(*pair)) in listing and _are_partners(*pair, listing, weigh)
            for state in pair
            if state != merged
        }
        arcs = {
            (tail, head): cost
            for (tail, head), cost in direct.items()
            if all(
                direct.get((tail, middle), inf) + direct.get((middle, head), inf) > cost
                for middle in range(tail, head)
            )
        }
        arcs |= {(number[state], len(listing)): entry.radius for state, entry in listing.items()}
        terminals = (number[s] for s, entry in listing.items() if isinstance(entry.source, int))
        return cls(arcs, frozenset(terminals), len(listing))

    def keep(self, is_kept: Callable[[tuple[int, int]], bool]) -> Self:
        return self._replace(arcs={arc: cost for arc, cost in self.arcs.items() if is_kept(arc)})

    def simplify(self) -> Self:
        ends = self.terminals | {self.sink}
        exits: dict[int, int] = {}
        for (tail, head), cost in self.arcs.items():
            if head in ends:
                exits[tail] = min(cost, exits.get(tail, cost))
        arcs = {
            (tail, head): cost
            for (tail, head), cost in self.arcs.items()
            if head not in ends and cost < exits.get(tail, inf)
        }
        graph = self._replace(arcs=arcs | {(t, self.sink): cost for t, cost in exits.items()})
        below, above = distances_from(self.terminals, graph.arcs), graph.to_sink(graph.arcs)
        return graph.keep(lambda arc: arc[0] in below and arc[1] in above)

    def to_sink(self, lengths: Arcs) -> dict[int, int]:
        backward = {(-head, -tail): length for (tail, head), length in lengths.items()}
        return {-state: far for state, far in distances_from([-self.sink], backward).items()}

    def parts(self) -> list[Self]:
        groups: list[set[int]] = []
        for terminal in sorted(self.terminals):
            reached = set(distances_from([terminal], self.arcs)) - {self.sink}
            joined = reached.union(*(group for group in groups if group & reached))
            groups = [*(group for group in groups if not group & reached), joined]
        return [
            self._replace(
                arcs={arc: cost for arc, cost in self.arcs.items() if arc[0] in group},
                terminals=self.terminals & group,
            )
            for group in groups
        ]


def distances_from(starts: Iterable[int], lengths: Mapping[tuple[int, int], int]) -> dict[int, int]:
    """To each state that can be reached. Arcs lead to higher numbers."""
    distances = dict.fromkeys(starts, 0)
    for (tail, head), length in sorted(lengths.items()):
        if tail in distances:
            through = distances[tail] + length
            distances[head] = min(through, distances.get(head, through))
    return distances
