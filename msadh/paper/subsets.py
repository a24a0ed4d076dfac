"""What the two algorithms over subsets of terminals share. A subset is a bit set of positions."""

from collections.abc import Callable, Iterator, Sequence

from msadh.model import bits
from msadh.paper.hypercube import Tree, lca


def lca_levels(terminals: Sequence[int]) -> list[int]:
    """The level of each non-empty subset's least common ancestor."""
    # Two half tables spare us from keeping 2^|R| vertices of m bits.
    half = len(terminals) // 2
    lower, upper = _all_lcas(terminals[:half]), _all_lcas(terminals[half:])
    return [(high & low).bit_count() for high in upper for low in lower]


def _all_lcas(terminals: Sequence[int]) -> list[int]:
    lcas = [-1]
    for terminal in terminals:
        lcas += [vertex & terminal for vertex in lcas]
    return lcas


def splits(subset: int) -> Iterator[int]:
    """One side of each split into two non-empty sides."""
    side = others = subset & (subset - 1)
    while side:
        yield side
        side = (side - 1) & others


def backtrack(terminals: Sequence[int], best_split: Callable[[int], int]) -> Tree:
    """Follow the splits from the whole set, hanging each side from its least common ancestor."""
    tree: Tree = {}
    pending = [((1 << len(terminals)) - 1, 0)] if terminals else []
    while pending:
        subset, parent = pending.pop()
        vertex = lca(terminals[position] for position in bits.members(subset))
        if vertex != parent:
            tree[vertex] = parent
        if subset.bit_count() > 1:
            side = best_split(subset)
            pending += [(side, vertex), (subset ^ side, vertex)]
    return tree
