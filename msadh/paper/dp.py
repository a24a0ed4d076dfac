"""Algorithm 1: dynamic programming over the subsets of the terminals, in O*(3^|R|) time.

An optimal tree for a subset starts at its least common ancestor and forks there, so its cost is the
least over all splits into two sides (Lemma 2 and Corollary 1 of arXiv:2110.02830). This is the
recurrence of Dreyfus and Wagner 1971, with no need to try each vertex as the fork.
"""

from collections.abc import Sequence

from msadh.errors import RefusedError
from msadh.paper import steps
from msadh.paper.hypercube import Terminals, Tree, lca
from msadh.paper.subsets import backtrack, chosen, lca_levels, noted_subsets, splits
from msadh.runtime.deadline import NEVER, Deadline

MAX_TERMINALS = 19
"""Besides the root. Each one more triples the time."""


def solve(terminals: Terminals, deadline: Deadline = NEVER) -> Tree:
    """An optimal tree."""
    # The root is joined to the ancestor of all the rest, and so needs no place in the table.
    ordered = sorted(terminals - {0})
    if len(ordered) > MAX_TERMINALS:
        raise RefusedError(
            f"the subset recurrence takes at most {MAX_TERMINALS} distinct taxa and would get "
            f"{len(ordered):,}; use --method auto"
        )
    optimum, backpointers = fill_table(ordered, deadline)
    for subset in noted_subsets(ordered, deadline):
        members, side = chosen(ordered, subset), chosen(ordered, backpointers[subset])
        steps.note("subset", terminals=members, cost=optimum[subset], lca=lca(members), side=side)
        steps.count("splits tried", 2 ** (len(members) - 1) - 1)
    return backtrack(ordered, backpointers.__getitem__)


def fill_table(terminals: Sequence[int], deadline: Deadline = NEVER) -> tuple[list[int], list[int]]:
    """Corollary 1: each subset's optimum from its least common ancestor, and its best split."""
    level = lca_levels(terminals)
    optimum = [0] * len(level)
    backpointers = [0] * len(level)
    # The distance between two nested ancestors is the difference of their levels, so the
    # recurrence is cheapest to evaluate on each subset's cost from the root.
    from_root = list(level)
    for subset in range(1, len(level)):
        if subset.bit_count() > 1:
            deadline.check()
            least = None
            for side in splits(subset):
                both = from_root[side] + from_root[subset ^ side]
                if least is None or both < least:
                    least, backpointers[subset] = both, side
            assert least is not None
            optimum[subset] = least - 2 * level[subset]
            from_root[subset] = optimum[subset] + level[subset]
    return optimum, backpointers
