"""What the two algorithms over subsets of terminals share. A subset is a bit set of positions."""

from collections.abc import Callable, Iterator, Sequence

from msadh.model import bits
from msadh.paper import steps
from msadh.paper.hypercube import Tree, lca
from msadh.runtime.deadline import Deadline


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


def chosen(terminals: Sequence[int], subset: int) -> list[int]:
    return [terminals[position] for position in bits.members(subset)]


def noted_subsets(terminals: Sequence[int], deadline: Deadline) -> Iterator[int]:
    """If steps are being recorded, those of two or more, in the paper's order: by size."""
    if steps.is_recording():
        for subset in sorted(range(1 << len(terminals)), key=int.bit_count)[len(terminals) + 1 :]:
            deadline.check()
            yield subset


def backtrack(terminals: Sequence[int], best_split: Callable[[int], int]) -> Tree:
    """Follow the splits from the whole set, hanging each side from its least common ancestor."""
    tree: Tree = {}
    pending = [((1 << len(terminals)) - 1, 0)] if terminals else []
    while pending:
        subset, parent = pending.pop()
        vertex = lca(members := chosen(terminals, subset))
        if vertex != parent:
            tree[vertex] = parent
            steps.note("backtrack", arc=(parent, vertex), terminals=members)
        if subset.bit_count() > 1:
            side = best_split(subset)
            pending += [(side, vertex), (subset ^ side, vertex)]
    return tree
