"""A clade's state at each site, and the price of a fork. A tree's weight is exp(-its prices).

At a site a clade is *missing* if all its taxa are, *edited* if all the others share one edit, and
otherwise *unedited*. A state holds 64 sites to a word: a mask of the unedited sites, one of the
edited sites, and the binary digits of each edit's number within its site.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from msadh.engine.kernels.jit import helper, lowest_bit, popcount
from msadh.engine.matrix import Ints, IntTable, Reals, RealTable, Words

States = Annotated[NDArray[np.uint64], "uint64", 3]
IndexTable = Annotated[NDArray[np.int32], "int32", 2]
# Unsigned at run time, so that numba does not test it for being negative.
Index = np.uint64 | int
Counts = tuple[int, int, int]
"""A clade's taxa, its unedited sites, and its watched sites that are not missing."""

UNEDITED, EDITED, DIGITS = range(3)
NONE, ONE = np.uint64(0), np.uint64(1)


class Model(NamedTuple):
    """
    Attributes
    ----------
    rows
        Each taxon's state, as it was called.
    calls
        The same by site and taxon: -1 for missing, 0 for unedited, or the edit's number from 1.
        It has no sites if no call may be wrong.
    wrong
        The price of a wrong call that reads `UNEDITED`, and of one that reads `EDITED`, by site.
    first
        Each site's first character; its others follow.
    units, prices
        For each character, its weight in the matrix, and the price of gaining it.
    watched
        The sites whose silencing counts.
    logs, shape, silence
        By a clade's size: the logarithm, the price of its fork, and the price of a watched site
        that it misses and its parent does not.
    rate
        The price of a site that stays unedited, for each unit of an edge's length.
    """

    rows: States
    calls: IndexTable
    wrong: RealTable
    first: Ints
    units: Ints
    prices: Reals
    watched: Words
    logs: Reals
    shape: Reals
    silence: Reals
    rate: float


@helper
def uniform(state: Words) -> float:
    """xorshift64*. The state is never 0."""
    bits = state[0] ^ state[0] >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    state[0] = bits ^ bits >> np.uint64(27)
    return np.int64(state[0] * np.uint64(0x2545F4914F6CDD1D) >> np.uint64(11)) / 2.0**53


@helper
def clashes(states: States, one: Index, other: Index, word: Index) -> np.uint64:
    """The sites at which two clades have different edits."""
    differing = NONE
    for digit in range(np.uint64(DIGITS), np.uint64(states.shape[2])):
        differing |= states[one, word, digit] ^ states[other, word, digit]
    return differing & states[one, word, EDITED] & states[other, word, EDITED]


@helper
def join(states: States, fork: Index, left: Index, right: Index) -> bool:
    """Fill in a fork's state, and say whether it changed."""
    changed = NONE
    for word in range(np.uint64(states.shape[1])):
        unedited = states[left, word, UNEDITED] | states[right, word, UNEDITED]
        unedited |= clashes(states, left, right, word)
        changed |= states[fork, word, UNEDITED] ^ unedited
        states[fork, word, UNEDITED] = unedited
        for field in range(np.uint64(EDITED), np.uint64(states.shape[2])):
            either = states[left, word, field] | states[right, word, field]
            changed |= states[fork, word, field] ^ either & ~unedited
            states[fork, word, field] = either & ~unedited
    return changed != 0


@helper
def count_sites(model: Model, states: States, counts: IntTable, node: Index, size: int) -> None:
    unedited = known = 0
    for word in range(np.uint64(states.shape[1])):
        zeros = states[node, word, UNEDITED]
        unedited += popcount(zeros)
        known += popcount((zeros | states[node, word, EDITED]) & model.watched[word])
    counts[node, 0], counts[node, 1], counts[node, 2] = size, unedited, known


@helper
def counts_of(counts: IntTable, node: Index) -> Counts:
    return counts[node, 0], counts[node, 1], counts[node, 2]


@helper
def first_edit(model: Model, states: States, node: Index, word: Index, sites: np.uint64) -> Index:
    """The character that a clade has at the lowest of these sites."""
    bit, number = np.uint64(lowest_bit(sites)), NONE
    for digit in range(np.uint64(DIGITS), np.uint64(states.shape[2])):
        number = number << ONE | states[node, word, digit] >> bit & ONE
    return np.uint64(model.first[word * np.uint64(64) + bit]) + number


@helper
def _edge_price(model: Model, child: Counts, parent: Counts) -> float:
    size = np.uint64(child[0])
    length = model.logs[np.uint64(parent[0])] - model.logs[size]
    return model.rate * child[1] * length + (parent[2] - child[2]) * model.silence[size]


@helper
def fork_price(model: Model, left: Counts, right: Counts, fork: Counts) -> float:
    """All but the gains. Those cost the same in every tree, less the edits that children share."""
    edges = _edge_price(model, left, fork) + _edge_price(model, right, fork)
    return edges + model.shape[np.uint64(fork[0])]
