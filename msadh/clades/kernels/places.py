"""Draw the place to regraft a pruned subtree, by the weights of the trees that would result.

One pass from the top prices the places, since a price is a sum along the path to it. The pass
enters a fork only with a chance that reflects what it may hold, and divides the weights below by
that chance. It always enters the forks above the subtree's old place. Given the forks entered, the
draw is then an exact Gibbs step, whatever the chances were, so long as they do not depend on the
old place. A move thus sees a few dozen forks of a tree of any size, and no place is cut off.
"""

import math
from typing import NamedTuple

import numpy as np

from msadh.clades.kernels.forks import (
    EDITED,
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
)
from msadh.engine.kernels.jit import helper, lowest_bit, popcount
from msadh.engine.matrix import Ints, IntTable, Reals, RealTable, Rows, Words

# The entries of `Chain.status`. Each move stamps the forks above the old place with its number.
TOP, STAMP = range(2)
# The columns of `Chain.pending`: the price of the path to a fork, a hopeful price of all the
# places below it, and -ln of the chance of having come this far.
PATH, HOPE, LUCK = range(3)
# exp(-NEGLIGIBLE) is lost in a sum of doubles.
NEGLIGIBLE = 37.0


class Chain(NamedTuple):
    states: States
    counts: IntTable
    seen: Rows
    """The characters that some taxon below a node has."""
    parent: Ints
    children: IntTable
    stamps: Ints
    status: Ints
    random_state: Words
    stack: Ints
    pending: RealTable
    grown: IntTable
    """A fork's counts with the pruned subtree below it."""
    own_characters: Words
    own_prices: Reals
    """The pruned subtree's edits, and their prices by site."""


@helper
def _uniform(state: Words) -> float:
    """xorshift64*. The state is never 0."""
    bits = state[0] ^ state[0] >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    state[0] = bits ^ bits >> np.uint64(27)
    return np.int64(state[0] * np.uint64(0x2545F4914F6CDD1D) >> np.uint64(11)) / 2.0**53


@helper
def list_edits(model: Model, chain: Chain, subtree: Index) -> float:
    """Fill in `own_characters` and `own_prices`, and give the sum of those."""
    total = 0.0
    for word in range(np.uint64(len(chain.own_characters))):
        chain.own_characters[word] = 0
    for word in range(np.uint64(chain.states.shape[1])):
        sites = chain.states[subtree, word, EDITED]
        while sites:
            edit = first_edit(model, chain.states, subtree, word, sites)
            chain.own_characters[edit >> np.uint64(6)] |= ONE << (edit & np.uint64(63))
            chain.own_prices[np.int64(word) * 64 + lowest_bit(sites)] = model.prices[edit]
            total += model.prices[edit]
            sites &= sites - ONE
    return total


@helper
def _sum_prices(prices: Reals, word: Index, members: np.uint64) -> float:
    total = 0.0
    while members:
        total += prices[word * np.uint64(64) + np.uint64(lowest_bit(members))]
        members &= members - ONE
    return total


@helper
def _beside(model: Model, chain: Chain, node: Index, subtree: Index) -> tuple[Counts, float]:
    """The counts and the price of a new fork above a node."""
    states, unedited, known, saved = chain.states, 0, 0, 0.0
    for word in range(np.uint64(states.shape[1])):
        zeros = states[node, word, UNEDITED] | states[subtree, word, UNEDITED]
        zeros |= clashes(states, node, subtree, word)
        theirs, ours = states[node, word, EDITED], states[subtree, word, EDITED]
        unedited += popcount(zeros)
        known += popcount((zeros | theirs | ours) & model.watched[word])
        saved += _sum_prices(chain.own_prices, word, theirs & ours & ~zeros)
    one, other = counts_of(chain.counts, node), counts_of(chain.counts, subtree)
    both = one[0] + other[0], unedited, known
    return both, fork_price(model, one, other, both) - saved


@helper
def _passing(model: Model, chain: Chain, fork: Index, subtree: Index) -> tuple[float, float]:
    """How the fork's shared edits change in price if the subtree goes down to the left or right."""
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
def _hopeless(model: Model, chain: Chain, node: Index) -> float:
    """The price of the subtree's edits that no taxon below a node has."""
    total = 0.0
    for word in range(np.uint64(len(chain.own_characters))):
        unseen = chain.own_characters[word] & ~chain.seen[node, word]
        total += _sum_prices(model.prices, word, unseen)
    return total


@helper
def _push(chain: Chain, size: int, fork: Index, grown: Counts, prices: tuple[float, ...]) -> None:
    chain.stack[size] = fork
    for column in range(3):
        chain.grown[fork, column], chain.pending[fork, column] = grown[column], prices[column]


@helper
def draw_place(model: Model, chain: Chain, subtree: Index, breadth: float, patience: int) -> int:
    counts, stack, pending, place = chain.counts, chain.stack, chain.pending, chain.status[TOP]
    at_best = model.shape[counts[subtree, 0] + 1] - list_edits(model, chain, subtree) - breadth
    # The weights so far sum to total * exp(-least).
    (joined, least), total, visits = _beside(model, chain, np.uint64(place), subtree), 1.0, 0
    _push(chain, 0, np.uint64(place), joined, (0.0, -math.inf, 0.0))
    size = int(counts[place, 0] > 1)
    while size:
        size -= 1
        fork = np.uint64(stack[size])
        path, luck = pending[fork, PATH], pending[fork, LUCK]
        promise = least - pending[fork, HOPE] + luck - visits // patience
        chance = math.exp(min(promise, NEGLIGIBLE)) / total
        if chance < 1:
            is_above_old_place = chain.stamps[fork] == chain.status[STAMP]
            if not is_above_old_place and _uniform(chain.random_state) >= chance:
                continue
            luck += math.log(total) - promise
        visits += 1
        left, right = np.uint64(chain.children[fork, 0]), np.uint64(chain.children[fork, 1])
        sides = counts_of(counts, left), counts_of(counts, right)
        path -= fork_price(model, sides[0], sides[1], counts_of(counts, fork))
        grown, shared = counts_of(chain.grown, fork), _passing(model, chain, fork, subtree)
        before = size
        for side in range(2):
            child = right if side else left
            joined, price = _beside(model, chain, child, subtree)
            below = path + shared[side] + fork_price(model, joined, sides[1 - side], grown)
            price += below - luck
            if price < least:
                least, total = price, total * math.exp(price - least)
            if price < least + NEGLIGIBLE:
                weight = math.exp(least - price)
                total += weight
                if _uniform(chain.random_state) * total < weight:
                    place = np.int64(child)
            if sides[side][0] > 1:
                hope = at_best + _hopeless(model, chain, child) - model.logs[sides[side][0]]
                _push(chain, size, child, joined, (below, below + hope, luck))
                size += 1
        # The more promising child goes first, so that the other is seldom entered.
        if size == before + 2 and pending[left, HOPE] < pending[right, HOPE]:
            stack[before], stack[before + 1] = right, left
    return place
