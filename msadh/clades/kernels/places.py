"""Draw the place to regraft a pruned subtree, by the weights of the trees that would result.

This is a Gibbs step over subtree pruning and regrafting (SPR), by a method of our own. One pass
from the top, best first, prices the places, since a price is a sum along the path to it. The pass
enters a fork only with a chance that reflects what it may hold, and divides the weights below by
that chance. It always enters the forks above the subtree's old place. Given the forks entered, the
draw is then exact, whatever the chances were, so long as they do not depend on the old place. A
move thus sees a small part of a large tree, and no place is cut off.

A *forgiving* draw moves one taxon together with its true entries. At a site that a fork above the
place has edited, which is then *covered*, the taxon takes that edit and pays for any wrong call.
"""

import math
from typing import NamedTuple

import numpy as np

from msadh.clades.kernels.forks import (
    EDITED,
    NONE,
    ONE,
    UNEDITED,
    Counts,
    Index,
    Model,
    States,
    clashes,
    counts_of,
    first_edit,
    fork_price,
    uniform,
)
from msadh.engine.kernels.jit import helper, lowest_bit, popcount
from msadh.engine.matrix import Ints, IntTable, Reals, RealTable, Rows, Words

# The entries of `Chain.status`. Each move stamps the forks above the old place with its number.
TOP, STAMP = range(2)
# The columns of `Chain.pending`: the price of the path to a fork, a hopeful price of all the
# places below it, and -ln of the chance of having come this far.
PATH, HOPE, LUCK = range(3)
# The column of `Chain.grown` after the counts.
FORK = 3
# exp(-NEGLIGIBLE) is lost in a sum of doubles.
NEGLIGIBLE = 37.0


class Haste(NamedTuple):
    """None of these changes what the chain converges to."""

    far_share: float
    """The share of moves that may go anywhere. A taxon's are forgiving, if calls may be wrong."""
    reach: int
    """The others stay within the largest clade of at most this many times the subtree's taxa."""
    breadth: float
    """ln of the odds at which a move enters a fork that promises as much as all it has seen."""
    patience: int
    doubt: float
    """An edit that a clade lacks, but some of its taxa have, is hoped to cost this share of its
    price, times ln of the clade's size. A large clade holds every common edit somewhere."""
    most_doubt: float


class Chain(NamedTuple):
    """A tree, and room for one draw. Each fork that the draw may enter gets the next *visit*."""

    states: States
    """By node, and one to spare."""
    counts: IntTable
    seen: Rows
    """The characters that some taxon below a node has."""
    parent: Ints
    children: IntTable
    stamps: Ints
    status: Ints
    random_state: Words
    heap: Words
    pending: RealTable
    grown: IntTable
    """By visit: the fork's counts with the pruned subtree below it, and the fork."""
    covered: Rows
    """By visit. Visit 0 is above the top, and covers nothing."""
    own_edits: Words
    own_prices: Reals
    """By site: the pruned subtree's character, and its price."""


@helper
def _list_edits(model: Model, chain: Chain, subtree: Index) -> None:
    for word in range(np.uint64(chain.states.shape[1])):
        sites = chain.states[subtree, word, EDITED]
        while sites:
            edit = first_edit(model, chain.states, subtree, word, sites)
            site = word * np.uint64(64) + np.uint64(lowest_bit(sites))
            chain.own_edits[site], chain.own_prices[site] = edit, model.prices[edit]
            sites &= sites - ONE


@helper
def _sum_prices(prices: Reals, word: Index, members: np.uint64) -> float:
    total = 0.0
    while members:
        total += prices[word * np.uint64(64) + np.uint64(lowest_bit(members))]
        members &= members - ONE
    return total


@helper
def _beside(
    model: Model, chain: Chain, node: Index, subtree: Index, visit: Index
) -> tuple[Counts, float]:
    """The counts of a new fork above a node, and its price with what the subtree then gains."""
    states, unedited, known, own_unedited, gained = chain.states, 0, 0, 0, 0.0
    for word in range(np.uint64(states.shape[1])):
        free, own_zeros = ~chain.covered[visit, word], states[subtree, word, UNEDITED]
        zeros = (own_zeros | clashes(states, node, subtree, word)) & free
        zeros |= states[node, word, UNEDITED]
        theirs, ours = states[node, word, EDITED], states[subtree, word, EDITED] | own_zeros & ~free
        unedited += popcount(zeros)
        own_unedited += popcount(own_zeros & free)
        known += popcount((zeros | theirs | ours) & model.watched[word])
        gained += _sum_prices(chain.own_prices, word, ours & free & (zeros | ~theirs))
    one, (size, _, own_known) = counts_of(chain.counts, node), counts_of(chain.counts, subtree)
    both = one[0] + size, unedited, known
    return both, fork_price(model, one, (size, own_unedited, own_known), both) + gained


@helper
def _passing(model: Model, chain: Chain, fork: Index, subtree: Index) -> tuple[float, float]:
    """What a fork's children cease to share when the subtree goes to its left, or to its right."""
    states, lost, by_left, by_right = chain.states, 0.0, 0.0, 0.0
    left, right = np.uint64(chain.children[fork, 0]), np.uint64(chain.children[fork, 1])
    for word in range(np.uint64(states.shape[1])):
        edited = states[fork, word, EDITED]
        if not edited:
            continue
        spoilt = states[subtree, word, UNEDITED] | clashes(states, fork, subtree, word)
        on_left, on_right = states[left, word, EDITED], states[right, word, EDITED]
        sites = edited & on_left & on_right & spoilt
        while sites:
            lost += model.prices[first_edit(model, states, fork, word, sites)]
            sites &= sites - ONE
        # A side that misses the site comes to share the edit.
        matched = edited & states[subtree, word, EDITED] & ~spoilt
        by_left += _sum_prices(chain.own_prices, word, matched & ~on_left)
        by_right += _sum_prices(chain.own_prices, word, matched & ~on_right)
    return lost - by_left, lost - by_right


@helper
def _cover(
    model: Model, chain: Chain, fork: Index, taxon: Index, above: Index, visit: Index
) -> tuple[int, float]:
    """A fork's unedited sites with a forgiven taxon below it, and the price of new wrong calls."""
    states, unedited, price = chain.states, 0, 0.0
    for word in range(np.uint64(states.shape[1])):
        fresh = states[fork, word, EDITED] & ~chain.covered[above, word]
        covered = chain.covered[visit, word] = chain.covered[above, word] | fresh
        own_zeros = states[taxon, word, UNEDITED]
        unedited += popcount(states[fork, word, UNEDITED] | own_zeros & ~covered)
        wrong = fresh & (own_zeros | clashes(states, fork, taxon, word))
        while wrong:
            bit = np.uint64(lowest_bit(wrong))
            price += model.wrong[~own_zeros >> bit & ONE, word * np.uint64(64) + bit]
            wrong &= wrong - ONE
    return unedited, price


@helper
def _hopeless(chain: Chain, node: Index, subtree: Index, visit: Index, doubt: float) -> float:
    """The price of the subtree's edits that no taxon below a node has, and a share of the rest."""
    states, total = chain.states, 0.0
    for word in range(np.uint64(states.shape[1])):
        shared = states[node, word, EDITED] & ~clashes(states, node, subtree, word)
        sites = states[subtree, word, EDITED] & ~chain.covered[visit, word] & ~shared
        while sites:
            site = word * np.uint64(64) + np.uint64(lowest_bit(sites))
            edit = chain.own_edits[site]
            unseen = ~chain.seen[node, edit >> np.uint64(6)] >> (edit & np.uint64(63)) & ONE
            total += chain.own_prices[site] * max(np.int64(unseen), doubt)
            sites &= sites - ONE
    return total


@helper
def _plan(chain: Chain, visit: Index, fork: Index, grown: Counts, to: tuple[float, ...]) -> None:
    chain.grown[visit, FORK] = fork
    for column in range(3):
        chain.grown[visit, column], chain.pending[visit, column] = grown[column], to[column]


@helper
def _push(chain: Chain, size: int, visit: Index) -> None:
    """The visits wait in a binary heap, the most hopeful first."""
    heap, at = chain.heap, np.uint64(size)
    while at and chain.pending[heap[at - ONE >> ONE], HOPE] > chain.pending[visit, HOPE]:
        heap[at], at = heap[at - ONE >> ONE], at - ONE >> ONE
    heap[at] = visit


@helper
def _pop(chain: Chain, size: int) -> Index:
    """`size` is that of the heap afterwards."""
    heap, pending, at, child = chain.heap, chain.pending, NONE, ONE
    first, last = heap[0], heap[size]
    while child < np.uint64(size):
        child += np.uint64(pending[heap[child + ONE], HOPE] < pending[heap[child], HOPE])
        if pending[heap[child], HOPE] >= pending[last, HOPE]:
            break
        heap[at], at, child = heap[child], child, child + child + ONE
    heap[at] = last
    return first


@helper
def draw_place(model: Model, chain: Chain, subtree: Index, is_forgiving: bool, haste: Haste) -> int:
    counts, pending, place = chain.counts, chain.pending, chain.status[TOP]
    top, above_top, planned, path = np.uint64(place), np.uint64(0), ONE, 0.0
    at_best = model.shape[counts[subtree, 0] + 1] - haste.breadth
    _list_edits(model, chain, subtree)
    # The weights so far sum to total * exp(-least).
    (joined, least), total, entered = _beside(model, chain, top, subtree, above_top), 1.0, 0
    if is_forgiving:
        unedited, path = _cover(model, chain, top, subtree, above_top, planned)
        joined = joined[0], unedited, joined[2]
    _plan(chain, planned, top, joined, (path, -math.inf, 0.0))
    chain.heap[0], size = planned, int(counts[place, 0] > 1)
    while size:
        size -= 1
        visit = _pop(chain, size)
        fork, path = np.uint64(chain.grown[visit, FORK]), pending[visit, PATH]
        luck = pending[visit, LUCK]
        promise = least - pending[visit, HOPE] + luck - entered // haste.patience
        chance = math.exp(min(promise, NEGLIGIBLE)) / total
        if chance < 1:
            is_above_old_place = chain.stamps[fork] == chain.status[STAMP]
            if not is_above_old_place and uniform(chain.random_state) >= chance:
                continue
            luck += math.log(total) - promise
        entered += 1
        left, right = np.uint64(chain.children[fork, 0]), np.uint64(chain.children[fork, 1])
        sides = counts_of(counts, left), counts_of(counts, right)
        path -= fork_price(model, sides[0], sides[1], counts_of(counts, fork))
        shared = (0.0, 0.0) if is_forgiving else _passing(model, chain, fork, subtree)
        grown, cover = counts_of(chain.grown, visit), visit * np.uint64(is_forgiving)
        for side in range(2):
            child, other = right if side else left, sides[1 - side]
            joined, price = _beside(model, chain, child, subtree, cover)
            below = path + shared[side] + fork_price(model, joined, other, grown)
            price += below - luck
            if price < least:
                least, total = price, total * math.exp(price - least)
            if price < least + NEGLIGIBLE:
                weight = math.exp(least - price)
                total += weight
                if uniform(chain.random_state) * total < weight:
                    place = np.int64(child)
            if sides[side][0] == 1:
                continue
            planned += ONE
            if is_forgiving:
                unedited, wrong = _cover(model, chain, child, subtree, visit, planned)
                joined = joined[0], unedited, joined[2]
                below = path + wrong + fork_price(model, joined, other, grown)
            doubt = min(haste.doubt * model.logs[sides[side][0]], haste.most_doubt)
            hope = _hopeless(chain, child, subtree, planned * np.uint64(is_forgiving), doubt)
            hope += below + at_best - model.logs[sides[side][0]]
            _plan(chain, planned, child, joined, (below, hope, luck))
            _push(chain, size, planned)
            size += 1
    return place
