"""A tree that is being worked on, and the edits that keep each fork's state up to date.

The rows are nodes 0..n-1, the all-unedited root is n, and forks come after. A fork has two or
more children, and its state is theirs merged. An edge costs the sites that are edited below it and
unedited above. Polytomies stay unresolved, so a place in the tree is one node and not many.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.kernels.site_vectors import (
    ALL_SITES,
    SITES_PER_VECTOR,
    UNEDITED,
    UNKNOWN,
    Codes,
    SmallTable,
    copy_into,
    equal,
    holding,
    merge_into,
    unite_into,
)
from msadh.engine.matrix import Ints

# The columns of `Draft.links`.
PARENT, CHILD, NEXT, PREVIOUS = range(4)
# The entries of `Draft.status`: the first spare fork, and how much of `order` is filled in.
SPARE, LISTED = range(2)
NONE = -1


class Draft(NamedTuple):
    root: int
    codes: Codes
    """Each node's state. The last row is for working in."""
    below: SmallTable
    """For each node and site, a hash set that holds at least the characters in its subtree."""
    links: SmallTable
    order: Ints
    """The nodes as `relabel` last found them, each before its subtree."""
    status: Ints


@helper
def linked(draft: Draft, node: int, way: int) -> int:
    return np.int64(draft.links[np.uint64(node), way])  # type: ignore[return-value]


@helper
def edited(draft: Draft, node: int, first: int) -> int:
    codes = draft.codes
    return ALL_SITES ^ (
        holding(codes, node, first, UNEDITED) | holding(codes, node, first, UNKNOWN)
    )


@helper
def clashing(draft: Draft, node: int, other: int, first: int) -> int:
    """The node's edits that the other rules out."""
    agreeing = equal(draft.codes, node, other, first) | holding(draft.codes, other, first, UNKNOWN)
    return edited(draft, node, first) & ~agreeing


@helper
def gained(draft: Draft, node: int, first: int) -> int:
    above = holding(draft.codes, linked(draft, node, PARENT), first, UNEDITED)
    return edited(draft, node, first) & above


@helper
def is_idle(draft: Draft, node: int) -> bool:
    """Whether it is a fork whose edge gains nothing."""
    sites = 0
    for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
        sites |= gained(draft, node, first)
    return node > draft.root and not sites


@helper
def _clashes(draft: Draft, node: int, other: int) -> bool:
    sites = 0
    for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
        sites |= clashing(draft, node, other, first)
    return sites != 0


@helper
def _link(draft: Draft, node: int, fork: int) -> None:
    links, eldest = draft.links, linked(draft, fork, CHILD)
    links[node, PARENT], links[node, NEXT], links[node, PREVIOUS] = fork, eldest, NONE
    links[fork, CHILD] = node
    if eldest != NONE:
        links[eldest, PREVIOUS] = node


@helper
def _unlink(draft: Draft, node: int) -> None:
    links, before, after = draft.links, linked(draft, node, PREVIOUS), linked(draft, node, NEXT)
    if before == NONE:
        links[linked(draft, node, PARENT), CHILD] = after
    else:
        links[before, NEXT] = after
    if after != NONE:
        links[after, PREVIOUS] = before
    links[node, PARENT] = NONE


@helper
def _new_fork(draft: Draft) -> int:
    fork = draft.status[SPARE]
    draft.status[SPARE], draft.links[fork, CHILD] = draft.links[fork, NEXT], NONE
    return fork


@helper
def _fork_above(draft: Draft, node: int) -> int:
    fork, parent = _new_fork(draft), linked(draft, node, PARENT)
    _unlink(draft, node)
    _link(draft, fork, parent)
    _link(draft, node, fork)
    for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
        copy_into(draft.codes, fork, node, first)
        copy_into(draft.below, fork, node, first)
    return fork


@helper
def dissolve(draft: Draft, fork: int) -> None:
    parent, child = linked(draft, fork, PARENT), linked(draft, fork, CHILD)
    _unlink(draft, fork)
    while child != NONE:
        sibling = linked(draft, child, NEXT)
        _link(draft, child, parent)
        child = sibling
    draft.links[fork, NEXT], draft.status[SPARE] = draft.status[SPARE], fork


@helper
def _refresh(draft: Draft, fork: int) -> bool:
    """After a loss of rows. Once some children merge to the old state, so do all."""
    codes, merged, changed = draft.codes, len(draft.codes) - 1, 0
    for first in range(0, codes.shape[1], SITES_PER_VECTOR):
        child = linked(draft, fork, CHILD)
        copy_into(codes, merged, child, first)
        child = linked(draft, child, NEXT)
        while child != NONE and equal(codes, merged, fork, first) != ALL_SITES:
            merge_into(codes, merged, child, first)
            child = linked(draft, child, NEXT)
        changed |= copy_into(codes, fork, merged, first)
    return changed != 0


@helper
def prune(draft: Draft, subtree: int) -> int:
    """Cut a subtree loose. Grafting it at the node that this gives costs no more than before."""
    place = fork = linked(draft, subtree, PARENT)
    _unlink(draft, subtree)
    if fork != draft.root and linked(draft, linked(draft, fork, CHILD), NEXT) == NONE:
        place = linked(draft, fork, CHILD)
        dissolve(draft, fork)
        fork = linked(draft, place, PARENT)
    while fork != draft.root and _refresh(draft, fork):
        fork = linked(draft, fork, PARENT)
    return place


@helper
def graft(draft: Draft, subtree: int, node: int) -> None:
    """Join a loose subtree to a node. An ancestor's other children keep the edits they share."""
    if node < draft.root or _clashes(draft, node, subtree):
        node = _fork_above(draft, node)
    _link(draft, subtree, node)
    while True:
        changed = 0
        for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
            changed |= unite_into(draft.below, node, subtree, first)
            changed |= merge_into(draft.codes, node, subtree, first)
        if node == draft.root or not changed:
            return
        child, node = node, linked(draft, node, PARENT)
        second = linked(draft, linked(draft, node, CHILD), NEXT)
        if _clashes(draft, node, subtree) and linked(draft, second, NEXT) != NONE:
            rest, node = node, _fork_above(draft, node)
            _unlink(draft, child)
            _refresh(draft, rest)
            _link(draft, child, node)


@kernel
def relabel(draft: Draft) -> None:
    """List the nodes, and work out each fork afresh, which also clears what is stale in `below`."""
    codes, root = draft.codes, draft.root
    node, count = linked(draft, root, CHILD), 0
    while node != NONE:
        draft.order[count] = node
        count += 1
        if node > root:
            for site in range(np.uint64(codes.shape[1])):
                codes[np.uint64(node), site], draft.below[np.uint64(node), site] = UNKNOWN, 0
            node = linked(draft, node, CHILD)
            continue
        sibling = NONE
        while sibling == NONE and node != root:
            fork, sibling = linked(draft, node, PARENT), linked(draft, node, NEXT)
            for first in range(0, codes.shape[1], SITES_PER_VECTOR):
                merge_into(codes, fork, node, first)
                unite_into(draft.below, fork, node, first)
            node = fork
        node = sibling
    draft.status[LISTED] = count


@kernel
def link_up(draft: Draft, parents: Ints, placement: Ints) -> None:
    """Take a topology's links, for `relabel` to follow. A row placed at NONE stays loose."""
    root = draft.root
    for node in range(len(draft.links)):
        draft.links[node, PARENT], draft.links[node, CHILD] = NONE, NONE
        draft.links[node, NEXT] = node + 1
    draft.status[SPARE] = root + 1
    # A node of the topology gets a fork only when its second child turns up.
    top, has_fork = np.full(len(parents), NONE), np.zeros(len(parents), np.bool_)
    top[0], has_fork[0] = root, True
    for turn in range(root + len(parents) - 1):
        inner = root + len(parents) - 1 - turn
        child, node = (turn, placement[turn]) if turn < root else (top[inner], parents[inner])
        if child == NONE or node == NONE:
            continue
        if top[node] == NONE:
            top[node] = child
            continue
        if not has_fork[node]:
            fork = _new_fork(draft)
            _link(draft, top[node], fork)
            top[node], has_fork[node] = fork, True
        _link(draft, child, top[node])
