"""Prune subtrees, and graft each where it costs least: SPR.

A subtree grafted at a node is spared those of its edits that the path there gains, and forfeits
the edits of the node's ancestors that it rules out. Both add up along the path, so one top-down
pass prices all places. It leaves a branch when the edits below cannot make up the difference.
"""

import math
from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.draft import (
    CHILD,
    NEXT,
    NONE,
    PARENT,
    Draft,
    clashing,
    dissolve,
    graft,
    is_idle,
    linked,
    prune,
)
from msadh.engine.kernels.jit import helper, kernel, lowest_bit
from msadh.engine.kernels.site_vectors import (
    SITES_PER_VECTOR,
    UNEDITED,
    UNKNOWN,
    SmallTable,
    equal,
    holding,
    overlapping,
    total,
)
from msadh.engine.matrix import Ints, IntTable, Words

# The columns of `Pricer.stack`: a fork, the price there, and the least that it can be below.
FORK, PRICE, FLOOR = range(3)
# If every tie were taken, subtrees with two equal places would swap for ever and never meet.
_TIES_TAKEN = 0.75
_SORTED_CHILDREN = 4
_VISITS_PER_MOVE = 12


class Pricer(NamedTuple):
    weights: SmallTable
    """By site and code. The sum over a vector of sites must fit in 31 bits."""
    most_visits: int
    """A move settles for the best place that it has seen by then."""
    random_state: Words
    stack: IntTable
    stakes: SmallTable
    """One row: the weight of the loose subtree's edit at each site."""
    live: Ints
    """The first site of each vector that has a stake, and then NONE."""
    at_risk: Ints
    """By vector, the sites that `_forfeit` last charged for."""


@helper
def _uniform(state: Words) -> float:
    """SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ state[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return (np.int64(mixed >> np.uint64(11)) + 1) / 2.0**53


@helper
def _weigh(draft: Draft, pricer: Pricer, node: int, first: int, sites: int) -> int:
    weight = 0
    while sites:
        site = np.uint64(first + lowest_bit(np.uint64(sites)))
        weight += pricer.weights[site, draft.codes[np.uint64(node), site]]
        sites &= sites - 1
    return weight


@helper
def _set_stakes(draft: Draft, pricer: Pricer, subtree: int) -> None:
    count, last = 0, np.uint8(pricer.weights.shape[1] - 1)
    for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
        if overlapping(draft.below, subtree, subtree, first):
            for site in range(np.uint64(first), np.uint64(first + SITES_PER_VECTOR)):
                code = min(draft.codes[np.uint64(subtree), site], last)
                pricer.stakes[0, site] = pricer.weights[site, code]
            pricer.live[count] = first
            count += 1
    pricer.live[count] = NONE


@helper
def _gain(draft: Draft, pricer: Pricer, node: int, fork: int, subtree: int) -> int:
    """What the edge from a fork to a node spares the subtree."""
    codes, gain, turn = draft.codes, 0, np.uint64(0)
    while pricer.live[turn] != NONE:
        first = pricer.live[turn]
        sites = equal(codes, node, subtree, first) & holding(codes, fork, first, UNEDITED)
        gain += total(pricer.stakes, 0, first, sites)
        turn += np.uint64(1)
    return gain


@helper
def _reach(draft: Draft, pricer: Pricer, fork: int, subtree: int) -> int:
    """The most that the edges below a fork can spare the subtree."""
    reach, turn = 0, np.uint64(0)
    while pricer.live[turn] != NONE:
        first = pricer.live[turn]
        sites = overlapping(draft.below, fork, subtree, first)
        reach += total(pricer.stakes, 0, first, sites & holding(draft.codes, fork, first, UNEDITED))
        turn += np.uint64(1)
    return reach


@helper
def _forfeit(draft: Draft, pricer: Pricer, fork: int, subtree: int) -> int:
    """The edits that two of the fork's children share, and that the subtree rules out."""
    lost = 0
    for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
        sites, once, twice = clashing(draft, fork, subtree, first), 0, 0
        child = linked(draft, fork, CHILD)
        while twice != sites and child != NONE:
            held = sites & ~holding(draft.codes, child, first, UNKNOWN)
            once, twice = once | held, twice | once & held
            child = linked(draft, child, NEXT)
        pricer.at_risk[np.uint64(first // SITES_PER_VECTOR)] = twice
        lost += _weigh(draft, pricer, fork, first, twice)
    return lost


@helper
def _waived(draft: Draft, pricer: Pricer, fork: int, child: int) -> int:
    """The part of the forfeit that is not due on the way to a child, which is unknown there."""
    waived = 0
    for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
        sites = pricer.at_risk[np.uint64(first // SITES_PER_VECTOR)]
        sites &= holding(draft.codes, child, first, UNKNOWN)
        waived += _weigh(draft, pricer, fork, first, sites)
    return waived


@helper
def _price_of(draft: Draft, pricer: Pricer, subtree: int, place: int) -> tuple[int, int]:
    """The place, moved up past edges that spare nothing, and its price against the root's."""
    node, price = place, 0
    while node != draft.root:
        fork = linked(draft, node, PARENT)
        gain = _gain(draft, pricer, node, fork, subtree)
        if node == place and not gain:
            place = fork
        else:
            price += _forfeit(draft, pricer, fork, subtree) - _waived(draft, pricer, fork, node)
        node, price = fork, price - gain
    return place, price


@helper
def _push(stack: IntTable, base: int, size: int, fork: int, price: int, floor: int) -> None:
    """The more promising children come off first, so that the others are often cut off."""
    slot, lowest = size, max(base, size - _SORTED_CHILDREN)
    while slot > lowest and stack[slot - 1, PRICE] + stack[slot - 1, FLOOR] < price + floor:
        for field in range(3):
            stack[slot, field] = stack[slot - 1, field]
        slot -= 1
    stack[slot, FORK], stack[slot, PRICE], stack[slot, FLOOR] = fork, price, floor


@helper
def _find_place(
    draft: Draft, pricer: Pricer, subtree: int, place: int, margin: int
) -> tuple[int, int]:
    """The cheapest other place, unless it is dearer by more than the margin; and the visits."""
    root, stack = draft.root, pricer.stack
    _set_stakes(draft, pricer, subtree)
    place, price = _price_of(draft, pricer, subtree, place)
    best, limit, ties = place, price + margin, 0
    if place != root and limit >= 0:
        best, limit, ties = root, 0, 1
    _push(stack, 0, 0, root, 0, -_reach(draft, pricer, root, subtree))
    size, visits = 1, 0
    while size and visits < pricer.most_visits:
        size -= 1
        fork, above, floor = stack[size, FORK], stack[size, PRICE], stack[size, FLOOR]
        if floor > limit:
            continue
        lost = _forfeit(draft, pricer, fork, subtree)
        visits += 1
        # This passes over the few children that would have the forfeit waived.
        if floor + lost > limit:
            continue
        child, base = linked(draft, fork, CHILD), size
        while child != NONE and visits < pricer.most_visits:
            gain = _gain(draft, pricer, child, fork, subtree)
            price = above - gain + (lost - _waived(draft, pricer, fork, child) if lost else 0)
            if price <= limit and gain and child != place:
                limit, ties = price, ties + 1 if price == limit else 1
                if _uniform(pricer.random_state) * ties <= 1:
                    best = child
            reach = _reach(draft, pricer, child, subtree) if child > root else 0
            if reach and price - reach <= limit:
                _push(stack, base, size, child, price, price - reach)
                size += 1
            child, visits = linked(draft, child, NEXT), visits + 1
    return best, visits


@kernel
def move(
    draft: Draft, pricer: Pricer, nodes: Ints, temperature: float, work: int
) -> tuple[int, int]:
    """Move each node's subtree in turn, or add it if it is a loose row.

    It pauses after about `work` visits, and gives the number of nodes done and of visits.
    """
    done = visits = 0
    while done < len(nodes) and visits < work:
        subtree, place, margin = nodes[done], draft.root, -1
        done, visits = done + 1, visits + _VISITS_PER_MOVE
        if linked(draft, subtree, PARENT) != NONE:
            if is_idle(draft, subtree):
                dissolve(draft, subtree)
                continue
            place, draw = prune(draft, subtree), _uniform(pricer.random_state)
            if draw <= _TIES_TAKEN:
                margin = int(-temperature * math.log(draw))
        elif subtree > draft.root:
            continue
        place, seen = _find_place(draft, pricer, subtree, place, margin)
        graft(draft, subtree, place)
        visits += seen
    return done, visits
