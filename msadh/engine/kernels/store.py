"""The states and arcs of a graph that grows, and the tables that find them."""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import helper, kernel, lowest_bit, popcount
from msadh.engine.kernels.neighbours import Index
from msadh.engine.kernels.vectors import WIDTH
from msadh.engine.kernels.weighing import ONE, ZERO
from msadh.engine.matrix import Flags, Indices, Ints, IntTable, Rows, Words

# What the escape arc of a state stands for, when it is not a row's number.
ROOT, NOWHERE = -1, -2
UNREACHED = -1
# The entries of `Store.counts`.
STATES, ARCS, CHANGES, WORK = range(4)
# The columns of `Store.arcs`. NEXT is the tail's previous arc, or -1.
TAIL, HEAD, COST, NEXT = range(4)


class Store(NamedTuple):
    """The first states are the rows; then come those of an earlier graph, then new ones."""

    weights: Ints
    least_weight: int
    num_rows: int
    counts: Ints
    must: Rows
    allowed: Rows
    folded: Rows
    """The words of `must`, laid over each other to fit one cache line."""
    first_column: Ints
    columns: Indices
    """Each state's `must` as a list."""
    hashes: Words
    rank: Ints
    """Merging raises this."""
    wanted: Ints
    """The radius that a state starts with, once it is reached."""
    radius: Ints
    searched: Ints
    """Two states have been merged if each pays less than this."""
    escape: Ints
    merged_from: IntTable
    last_arc: Ints
    arcs: IntTable
    state_table: Indices
    arc_table: Indices
    near: Index
    queue: Ints
    changes: IntTable
    """States and their radii, as they were before the present widening."""


@helper
def _mixed(word: np.uint64) -> np.uint64:
    word *= np.uint64(0xBF58476D1CE4E5B9)
    return word ^ word >> np.uint64(32)


@helper
def hash_of(must: Rows, allowed: Rows, state: int) -> np.uint64:
    mixed, row = ZERO, np.uint64(state)
    for word in range(np.uint64(must.shape[1])):
        salted = must[row, word] + word * np.uint64(0x9E3779B97F4A7C15)
        mixed += _mixed(_mixed(_mixed(salted) ^ allowed[row, word]))
    return mixed


@helper
def rank_of(must: Rows, allowed: Rows, state: int) -> int:
    rank = 0
    for word in range(must.shape[1]):
        rank += popcount(must[state, word]) + 2 * popcount(~allowed[state, word])
    return rank


@helper
def state_place(store: Store, state: int) -> int:
    """Where the table has this state or its equal, or else has room for it."""
    must, allowed, table = store.must, store.allowed, store.state_table
    mixed, row = hash_of(must, allowed, state), np.uint64(state)
    store.hashes[state] = mixed
    place = int(np.int64(mixed >> ONE)) & (len(table) - 1)
    while table[place]:
        other = np.uint64(table[place] - 1)
        if store.hashes[other] == mixed:
            differs = ZERO
            for word in range(np.uint64(must.shape[1])):
                differs |= must[row, word] ^ must[other, word]
                differs |= allowed[row, word] ^ allowed[other, word]
            if not differs:
                break
        place = (place + 1) & (len(table) - 1)
    return place


@helper
def arc_place(store: Store, tail: int, head: int) -> int:
    table = store.arc_table
    place = ((tail << 32 | head) * 0x1E3779B97F4A7C15 >> 32) & (len(table) - 1)
    while table[place]:
        if (
            store.arcs[table[place] - 1, TAIL] == tail
            and store.arcs[table[place] - 1, HEAD] == head
        ):
            break
        place = (place + 1) & (len(table) - 1)
    return place


@helper
def fold(rows: Rows, state: int, folded: Words) -> None:
    for word in range(WIDTH):
        folded[word] = ZERO
    for word in range(rows.shape[1]):
        folded[word % WIDTH] |= rows[state, word]


@helper
def describe(store: Store, state: int) -> None:
    """Fill in all that follows from a new state's two sets."""
    rank, end = rank_of(store.must, store.allowed, state), store.first_column[state]
    for word in range(store.must.shape[1]):
        bits = store.must[state, word]
        while bits:
            store.columns[end] = 64 * word + lowest_bit(bits)
            bits &= bits - ONE
            end += 1
    fold(store.must, state, store.folded[state])
    store.rank[state], store.first_column[state + 1] = rank, end
    store.radius[state], store.searched[state] = UNREACHED, 0
    store.escape[state], store.last_arc[state] = NOWHERE, -1


@helper
def has_room(store: Store) -> bool:
    """For one more merge, and for any changes of one search."""
    states = store.counts[STATES]
    return (
        states + 1 < len(store.must)
        and store.counts[ARCS] + 2 <= len(store.arcs)
        and store.counts[CHANGES] + len(store.must) + 4 <= len(store.changes)
        and store.first_column[states] + len(store.weights) <= len(store.columns)
    )


@kernel
def fill_tables(store: Store) -> None:
    for state in range(store.counts[STATES]):
        store.state_table[state_place(store, state)] = state + 1
    for arc in range(store.counts[ARCS]):
        store.arc_table[arc_place(store, store.arcs[arc, TAIL], store.arcs[arc, HEAD])] = arc + 1


@kernel
def mark_shortcuts(store: Store, first_new: int, is_shortcut: Flags) -> None:
    """Mark each arc that two others match at no greater cost. Older arcs were marked before."""
    arcs, size = store.arcs, store.counts[STATES]
    has_new_arc_in, own = np.zeros(size, np.bool_), np.empty((size, 4), np.int64)
    for arc in range(first_new, store.counts[ARCS]):
        has_new_arc_in[arcs[arc, HEAD]] = True
    for state in range(size):
        arc, count = store.last_arc[state], 0
        while arc >= 0:
            own[count, 0], own[count, 1] = arc, arcs[arc, HEAD]
            own[count, 2], own[count, 3] = arcs[arc, COST], store.rank[arcs[arc, HEAD]]
            arc, count = arcs[arc, NEXT], count + 1
        for i in range(count):
            arc, head, cost, rank = own[i, 0], own[i, 1], own[i, 2], own[i, 3]
            if is_shortcut[arc] or not (own[0, 0] >= first_new or has_new_arc_in[head]):
                continue
            for j in range(count - 1, -1, -1):
                if own[j, 2] <= cost and own[j, 3] < rank:
                    onward = store.arc_table[arc_place(store, own[j, 1], head)] - 1
                    if onward >= 0 and own[j, 2] + arcs[onward, COST] <= cost:
                        is_shortcut[arc] = True
                        break
