"""Algorithm 3 of arXiv:2110.02830: branch on whether a conflicting character is good or bad.

This is Algorithm 2 with both outcomes of each guess tried. At most q characters are bad, and q
good ones leave no conflict, so the search tree has depth 2q. Algorithm 1 finishes each leaf, for
O*(36^q) time in all.
"""

from collections.abc import Iterator

from msadh.model import bits
from msadh.paper import steps
from msadh.paper.hypercube import Terminals, Tree
from msadh.paper.partition import ChooseCharacter, ChoosePart, Partition, first
from msadh.runtime.deadline import NEVER, Deadline


def solve(
    terminals: Terminals,
    q: int,
    *,
    choose: ChooseCharacter = first,
    choose_part: ChoosePart = first,
    deadline: Deadline = NEVER,
) -> Tree | None:
    """An optimal tree, or None when every tree costs more than m + q."""
    start = Partition.trivial(terminals, deadline)
    return search(start, q, choose=choose, choose_part=choose_part, deadline=deadline)


def search(
    start: Partition,
    q: int,
    *,
    at_least: int = 0,
    choose: ChooseCharacter = first,
    choose_part: ChoosePart = first,
    deadline: Deadline = NEVER,
) -> Tree | None:
    """The cheapest valid leaf's tree. The search ends early at a known lower bound on q."""
    best: tuple[int, Partition] | None = None
    for leaf in valid_leaves(start, q, choose, choose_part, deadline):
        cost = leaf.finished_cost(q, deadline)
        if cost is not None and (best is None or cost < best[0]):
            best = cost, leaf
            if cost <= start.dimension + at_least:
                break
    return None if best is None else best[1].finish(deadline)


def valid_leaves(
    start: Partition, q: int, choose: ChooseCharacter, choose_part: ChoosePart, deadline: Deadline
) -> Iterator[Partition]:
    """Lines 1 to 15. A node is its partition, whose edges are G(N), with B(N) and its depth."""
    unmarked = [(start, 0, 0)]
    while unmarked:
        deadline.check()
        partition, bad, depth = unmarked.pop()
        steps.note("node", depth=depth, good=partition.good, bad=bad)
        # Each good guess pays at least 1, so this also prunes wherever |G(N)| > q.
        if partition.paid > q or bad.bit_count() > q:
            steps.note("prune", penalty=partition.paid)
            continue
        conflicting = partition.conflicting
        if conflicting.bit_count() <= q:
            steps.note("valid", conflicting=conflicting)
            yield partition
        elif depth < max_depth(q):
            character = choose(bits.members(undecided(conflicting, bad)))
            steps.note("branch", conflicting=conflicting, character=character)
            unmarked.append((partition, bad | 1 << character, depth + 1))
            unmarked.append((partition.split(character, choose_part), bad, depth + 1))
        else:
            steps.note("prune", penalty=partition.paid)


def max_depth(q: int) -> int:
    """At most q characters are bad, and q good ones leave no conflict."""
    return 2 * q


def undecided(conflicting: int, bad: int) -> int:
    """Line 10 must pass over B(N), or it may spend the whole depth on one bad character."""
    return conflicting & ~bad
