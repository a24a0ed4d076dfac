"""Try every binary tree shape, adding one taxon at a time. The width of the rows does not matter.

On a fixed shape, a character is gained once for each largest clade in which some taxon has it
and no taxon lacks it. Adding a taxon never lowers that count, so a dear shape is not extended.
"""

import math
from collections.abc import Callable, Sequence

from .clock import Clock
from .matrix import Row, union, weigher

# (some taxon has it, no taxon lacks it, cost of the gains strictly inside, left, right)
_Clade = tuple[int, int, int, "_Clade | None", "_Clade | None"]


def cheapest_shape(rows: Sequence[Row], weights: Sequence[int], clock: Clock) -> int:
    """The least cost of any tree on these rows."""
    if not rows:
        return 0
    weigh = weigher(weights)
    rows = _farthest_first(rows, weigh)
    # What later taxa must add: characters that no earlier taxon has.
    unseen = [
        weigh(union(ones for ones, _ in rows[size:]) & ~union(ones for ones, _ in rows[:size]))
        for size in range(len(rows) + 1)
    ]

    def join(left: _Clade, right: _Clade) -> _Clade:
        shared = left[1] & right[1]
        inside = weigh(left[0] & left[1] & ~shared) + weigh(right[0] & right[1] & ~shared)
        return left[0] | right[0], shared, left[2] + right[2] + inside, left, right

    def insertions(clade: _Clade, leaf: _Clade) -> list[_Clade]:
        shapes = [join(clade, leaf)]
        left, right = clade[3:]
        if left and right:
            shapes += [join(grown, right) for grown in insertions(left, leaf)]
            shapes += [join(left, grown) for grown in insertions(right, leaf)]
        return shapes

    best = math.inf
    leaves: list[_Clade] = [(ones, most, 0, None, None) for ones, most in rows]
    stack = [(weigh(rows[0][0]) + unseen[1], 1, leaves[0])]
    while stack:
        bound, size, shape = stack.pop()
        if bound >= best:
            continue
        if size == len(rows):
            best = bound
            continue
        clock.check()
        larger = [
            (grown[2] + weigh(grown[0] & grown[1]) + unseen[size + 1], size + 1, grown)
            for grown in insertions(shape, leaves[size])
        ]
        stack += sorted(larger, key=lambda entry: -entry[0])
    return int(best)


def _farthest_first(rows: Sequence[Row], weigh: Callable[[int], int]) -> list[Row]:
    """Costs that come early cut the search short."""
    distance = {row: weigh(row[0]) for row in rows}
    ordered = []
    while distance:
        last = max(distance, key=distance.__getitem__)
        ordered.append(last)
        del distance[last]
        for row in distance:
            distance[row] = min(distance[row], weigh(row[0] & ~last[1] | last[0] & ~row[1]))
    return ordered
