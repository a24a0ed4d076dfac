"""Judge each step of a greedy algorithm, however it breaks ties. Its ratio alone hides much."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from .property import expect

Family = Sequence[frozenset[int]]


def expect_greedy(family: Family, chosen: Collection[int]) -> None:
    """In some order, each chosen element hits as many of the sets left as any element does."""

    @cache
    def can_finish(unused: frozenset[int]) -> bool:
        taken = set(chosen) - unused
        gains = Counter(e for members in family if taken.isdisjoint(members) for e in members)
        if not gains:
            return not unused
        best = max(gains.values())
        return any(can_finish(unused - {element}) for element in unused if gains[element] == best)

    expect(can_finish(frozenset(chosen)), f"no greedy order of steps takes {sorted(chosen)}")


def expect_matching(family: Family, chosen: Collection[int]) -> None:
    """The chosen elements are those of some disjoint sets, and no further set could be taken."""

    @cache
    def is_tiled(left: frozenset[int]) -> bool:
        first = min(left, default=None)
        return not left or any(
            is_tiled(left - one) for one in family if first in one and one <= left
        )

    expect(not any(one.isdisjoint(chosen) for one in family), "the matching is not maximal")
    expect(is_tiled(frozenset(chosen)), f"{sorted(chosen)} is no union of disjoint sets")


def expect_nearest_attachments(tree: dict[int, int], cover: int, order: Iterable[int]) -> None:
    """Algorithm 4 joins each terminal to the deepest ancestor that is alike outside the cover."""
    built = {vertex for vertex in (0, *tree) if not vertex & cover}
    for terminal in order:
        alike = (v for v in built if not v & ~terminal and not (v ^ terminal) & ~cover)
        deepest, vertex = max(map(int.bit_count, alike)), terminal
        while vertex not in built:
            built.add(vertex)
            vertex = tree[vertex]
        expect(
            vertex.bit_count() == deepest,
            f"{terminal:b} is joined at level {vertex.bit_count()}, and could be at {deepest}",
        )
