"""Close the rows under merging states that lie within each other's radius."""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.heap import pop, push
from msadh.engine.kernels.jit import atomic_read, helper, kernel, popcount
from msadh.engine.kernels.neighbours import Scratch, add_to_index, find_near
from msadh.engine.kernels.weighing import ONE, ZERO, Scales, weigh_outside, weigh_row
from msadh.engine.matrix import Indices, Ints, IntTable, Rows, Words

FINISHED, PAUSED, STATES_FULL, ARCS_FULL = range(4)
# What the escape arc of a state stands for, when it is not a row's number.
ROOT, NOWHERE = -1, -2
UNREACHED = -1
# The entries of `Closure.counts`.
STORED, EXPANDED, ARCS, WORK = range(4)


class Closure(NamedTuple):
    """The first states are the rows; then come those of an earlier graph, then new ones."""

    must: Rows
    allowed: Rows
    hashes: Words
    wanted: Ints
    radius: Ints
    escape: Ints
    merged_from: IntTable
    state_table: Indices
    queue: Ints
    expanded: Ints
    state_index: Rows
    row_index: Rows
    arc_table: Ints
    arcs: IntTable
    counts: Ints


@helper
def _intern(closure: Closure, state: int) -> int:
    """The number of the stored state equal to this one, which is stored if it is new."""
    must, allowed, table = closure.must, closure.allowed, closure.state_table
    mixed = ONE
    for word in range(must.shape[1]):
        mixed = (mixed ^ must[state, word]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
        mixed = (mixed + allowed[state, word]) * np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(32)
    place = np.int64(mixed >> ONE) & (len(table) - 1)
    while table[place]:
        other = table[place] - 1
        differs = ZERO
        for word in range(must.shape[1]):
            differs |= must[state, word] ^ must[other, word]
            differs |= allowed[state, word] ^ allowed[other, word]
        if not differs:
            return other
        place = (place + 1) & (len(table) - 1)
    table[place] = state + 1
    closure.hashes[state] = mixed
    return state


@helper
def _enqueue(closure: Closure, state: int) -> None:
    """Merging raises this rank, so a state comes out after all that can lead to it."""
    rank = 0
    for word in range(closure.must.shape[1]):
        rank += popcount(closure.must[state, word]) + 2 * popcount(~closure.allowed[state, word])
    closure.radius[state] = closure.wanted[state]
    push(closure.queue, rank << 32 | state)


@helper
def _add_arc(closure: Closure, tail: int, head: int, cost: int) -> None:
    table, key = closure.arc_table, tail << 32 | head
    place = (key * 0x1E3779B97F4A7C15 >> 32) & (len(table) - 1)
    while table[place] and table[place] != key:
        place = (place + 1) & (len(table) - 1)
    if tail != head and not table[place]:
        table[place] = key
        arc = closure.counts[ARCS]
        closure.arcs[arc, 0], closure.arcs[arc, 1], closure.arcs[arc, 2] = tail, head, cost
        closure.counts[ARCS] += 1


@helper
def _cap_radius(
    closure: Closure, scales: Scales, num_rows: int, state: int, scratch: Scratch
) -> None:
    """No arc need cost more than hanging the state from the root, or from a row above it."""
    must, allowed = closure.must, closure.allowed
    radius, escape = closure.radius[state], NOWHERE
    whole = weigh_row(scales, must, state)
    if whole <= radius:
        radius, escape = whole, ROOT
    near = find_near(closure.row_index, num_rows, must, state, scales.weights, radius + 1, scratch)
    closure.counts[WORK] += near // 4
    for row in scratch.found[:near]:
        is_above = row != state
        for word in range(must.shape[1]):
            if allowed[row, word] & (~allowed[state, word] | must[state, word] & ~must[row, word]):
                is_above = False
                break
        if is_above:
            cost = weigh_outside(scales, must, state, allowed, row, radius)
            if cost <= radius:
                radius, escape = cost, row
    closure.radius[state], closure.escape[state] = radius, escape


@helper
def _try_merge(closure: Closure, scales: Scales, state: int, other: int) -> None:
    must, allowed, radius = closure.must, closure.allowed, closure.radius
    others_cost = weigh_outside(scales, must, other, allowed, state, radius[other] - 1)
    if others_cost >= radius[other]:
        return
    shared = ZERO
    for word in range(must.shape[1]):
        shared |= must[state, word] & must[other, word]
    cost = weigh_outside(scales, must, state, allowed, other, radius[state])
    if not shared or cost >= radius[state]:
        return
    closure.counts[WORK] += 4
    spare = closure.counts[STORED]
    for word in range(must.shape[1]):
        allowed[spare, word] = allowed[state, word] & allowed[other, word]
        must[spare, word] = (must[state, word] | must[other, word]) & allowed[spare, word]
    merged = _intern(closure, spare)
    if merged == spare:
        closure.counts[STORED] += 1
    if radius[merged] == UNREACHED:
        _enqueue(closure, merged)
        closure.merged_from[merged, 0], closure.merged_from[merged, 1] = state, other
    if merged != state:
        # Inherit what is left of both radii, or the merge would be a cheaper way out.
        radius[merged] = max(radius[merged], radius[state] - cost, radius[other] - others_cost)
    _add_arc(closure, state, merged, cost)
    _add_arc(closure, other, merged, others_cost)


@kernel
def begin(closure: Closure, num_rows: int) -> None:
    for state in range(closure.counts[STORED]):
        _intern(closure, state)
    for row in range(num_rows):
        add_to_index(closure.row_index, row, closure.allowed, row)
        _enqueue(closure, row)


@kernel
def expand(
    closure: Closure, scales: Scales, num_rows: int, scratch: Scratch, work: int, stop: Ints
) -> int:
    """Expand states in rank order, until none is left or the count of work reaches `work`."""
    counts = closure.counts
    while closure.queue[0]:
        if counts[WORK] >= work or atomic_read(stop, 0):
            return PAUSED
        state = pop(closure.queue) & 0xFFFFFFFF
        _cap_radius(closure, scales, num_rows, state, scratch)
        size, radius = counts[EXPANDED], closure.radius[state]
        if radius:
            index, must = closure.state_index, closure.must
            near = find_near(index, size, must, state, scales.weights, radius, scratch)
            counts[WORK] += 20 + near + (size + num_rows) // 128
            for place in scratch.found[:near]:
                if counts[STORED] == len(must):
                    return STATES_FULL
                if counts[ARCS] + 2 > len(closure.arcs):
                    return ARCS_FULL
                _try_merge(closure, scales, state, closure.expanded[place])
            add_to_index(index, size, closure.allowed, state)
        closure.expanded[size] = state
        counts[EXPANDED] += 1
    return FINISHED
