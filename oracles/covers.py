"""Minimum hitting set and minimum vertex cover, on PySAT. Elements are any ints.

Sets that share no element are solved apart. From a greedy start, the solver is asked for a smaller
hitting set until there is none, or until a packing of disjoint sets shows that there cannot be.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count

from . import sat
from .clock import Clock
from .counting import at_most


def minimum_vertex_cover(
    edges: Iterable[tuple[int, int]],
    time_limit: float | None = None,
    is_cancelled: Callable[[], bool] | None = None,
) -> set[int]:
    """Raises TimeoutError when time runs out or it is cancelled."""
    return minimum_hitting_set(edges, time_limit, is_cancelled)


def minimum_hitting_set(
    sets: Iterable[Iterable[int]],
    time_limit: float | None = None,
    is_cancelled: Callable[[], bool] | None = None,
) -> set[int]:
    """Raises TimeoutError when time runs out or it is cancelled; ValueError on an empty set."""
    clock = Clock(time_limit, is_cancelled)
    family = canonical_family(sets, clock)
    return {element for part in _parts(family, clock) for element in [*_hits(part, clock)][-1]}


def small_hitting_set(family: Sequence[tuple[int, ...]], clock: Clock) -> set[int]:
    """The smallest that is found before the clock runs out."""
    chosen: set[int] = set()
    for part in _parts(family, Clock()):
        found: list[set[int]] = []
        with suppress(TimeoutError):
            found.extend(_hits(part, clock))
        chosen |= found[-1]
    return chosen


def canonical_family(sets: Iterable[Iterable[int]], clock: Clock) -> list[tuple[int, ...]]:
    family = set()
    for members in sets:
        clock.check()
        family.add(tuple(sorted(set(members))))
    if () in family:
        raise ValueError("nothing hits an empty set")
    return sorted(family)


def hitting_clauses(
    family: Sequence[tuple[int, ...]], size: int, clock: Clock
) -> Iterator[sat.Clause]:
    """At most `size` elements hit every set. Variable i is the i-th smallest element."""
    variable = {element: number for number, element in enumerate(_universe(family), 1)}
    for members in family:
        yield [variable[element] for element in members]
    # Elements that belong together are counted side by side, which keeps the proofs short.
    groups = (members for part in _parts(family, clock) for members in [*_packing(part), *part])
    order = dict.fromkeys(element for members in groups for element in members)
    yield from at_most([(1, variable[e]) for e in order], size, count(len(variable) + 1))


def _universe(family: Sequence[Sequence[int]]) -> list[int]:
    return sorted({element for members in family for element in members})


def _packing(family: Sequence[Sequence[int]]) -> list[Sequence[int]]:
    """Disjoint sets: each needs an element of its own."""
    used: set[int] = set()
    packing = []
    for members in family:
        if used.isdisjoint(members):
            used.update(members)
            packing.append(members)
    return packing


def _parts(family: Sequence[tuple[int, ...]], clock: Clock) -> Iterable[list[tuple[int, ...]]]:
    """Groups of sets that share no element."""
    leader: dict[int, int] = {}

    def find(element: int) -> int:
        while leader.setdefault(element, element) != element:
            leader[element] = element = leader[leader[element]]
        return element

    for members in family:
        clock.check()
        for element in members[1:]:
            leader[find(element)] = find(members[0])
    parts: dict[int, list[tuple[int, ...]]] = {}
    for members in family:
        parts.setdefault(find(members[0]), []).append(members)
    return parts.values()


def _hits(family: Sequence[tuple[int, ...]], clock: Clock) -> Iterator[set[int]]:
    """A greedy hitting set, and then ever smaller ones until there is none."""
    frequency = Counter(element for members in family for element in members)
    best: set[int] = set()
    for members in family:
        if best.isdisjoint(members):
            best.add(max(members, key=frequency.__getitem__))
    yield best
    universe = _universe(family)
    floor = len(_packing(family))
    while len(best) > floor:
        model = sat.solve(hitting_clauses(family, len(best) - 1, clock), clock).model
        if model is None:
            break
        best = {element for number, element in enumerate(universe, 1) if number in model}
        yield best
