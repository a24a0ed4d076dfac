"""Keep a store closed under merging partners, while their radii grow.

A state whose radius has grown is queued, and searched only for the partners that it has gained. Its
merges inherit what is left of the radius. Each change is logged, so that a widening which adds too
many arcs can be undone.
"""

import numpy as np

from msadh.engine.kernels.heap import pop, push
from msadh.engine.kernels.jit import atomic_read, helper, kernel
from msadh.engine.kernels.neighbours import find_near, toggle
from msadh.engine.kernels.store import (
    ARCS,
    CHANGES,
    COST,
    HEAD,
    NEXT,
    NOWHERE,
    ROOT,
    STATES,
    TAIL,
    UNREACHED,
    WORK,
    Store,
    arc_place,
    describe,
    fold,
    has_room,
    state_place,
)
from msadh.engine.kernels.vectors import WIDTH, add_up, bit_counts, load, spread
from msadh.engine.kernels.weighing import ONE, ZERO
from msadh.engine.matrix import Ints, IntTable, Words

FINISHED, PAUSED, FULL = range(3)
# The columns of a request. One that adds more arcs than its budget is undone.
STATE, RADIUS, BUDGET, ADDED = range(4)


@helper
def _raise(store: Store, state: int, radius: int) -> None:
    """A state is queued for as long as its radius is beyond what has been searched."""
    if radius > store.radius[state] and store.escape[state] == NOWHERE:
        if store.radius[state] <= store.searched[state]:
            change = store.counts[CHANGES]
            store.changes[change, 0], store.changes[change, 1] = state, store.radius[state]
            store.counts[CHANGES] += 1
            if radius:
                push(store.queue, store.rank[state] << 32 | state)
        store.radius[state] = radius


@helper
def _add_arc(store: Store, tail: int, head: int, cost: int) -> None:
    """The head inherits what is left of the radius, or it would be a cheaper way out."""
    place, number = arc_place(store, tail, head), store.counts[ARCS]
    if not store.arc_table[place]:
        arc = store.arcs[number]
        arc[TAIL], arc[HEAD], arc[COST], arc[NEXT] = tail, head, cost, store.last_arc[tail]
        store.last_arc[tail] = number
        store.counts[ARCS] = store.arc_table[place] = number + 1
        _raise(store, head, store.radius[tail] - cost)


@helper
def _merge(store: Store, state: int, other: int) -> int:
    """The number of the merge, which is stored if it is new; -1 if the two share no 1."""
    must, allowed, shared = store.must, store.allowed, ZERO
    spare, one, two = np.uint64(store.counts[STATES]), np.uint64(state), np.uint64(other)
    for word in range(np.uint64(must.shape[1])):
        shared |= must[one, word] & must[two, word]
    if not shared:
        return -1
    for word in range(np.uint64(must.shape[1])):
        allowed[spare, word] = allowed[one, word] & allowed[two, word]
    for word in range(np.uint64(must.shape[1])):
        must[spare, word] = (must[one, word] | must[two, word]) & allowed[spare, word]
    store.counts[WORK] += 8 + must.shape[1] // 4
    place = state_place(store, store.counts[STATES])
    merged = store.state_table[place] - 1
    if merged < 0:
        merged = store.counts[STATES]
        store.counts[STATES] = store.state_table[place] = merged + 1
        describe(store, merged)
    if store.radius[merged] == UNREACHED:
        store.merged_from[merged, 0], store.merged_from[merged, 1] = state, other
        _raise(store, merged, max(1, store.wanted[merged]))
    return merged


@helper
def _pays(store: Store, state: int, other: int, cap: int) -> int:
    """What one state pays to join another, or any amount from the cap up."""
    total, allowed = 0, store.allowed[np.uint64(other)]
    for i in range(np.uint64(store.first_column[state]), np.uint64(store.first_column[state + 1])):
        column = np.uint64(store.columns[i])
        is_allowed = np.int64(allowed[column >> np.uint64(6)] >> (column & np.uint64(63)) & ONE)
        total += store.weights[column] & (is_allowed - 1)
        if total >= cap:
            break
    return total


@helper
def _lies_above(store: Store, row: int, state: int) -> bool:
    must, allowed = store.must, store.allowed
    for word in range(must.shape[1]):
        if allowed[row, word] & (~allowed[state, word] | must[state, word] & ~must[row, word]):
            return False
    return True


@helper
def _search(store: Store, state: int, most_arcs: int, allows: Words) -> bool:
    """Merge a state with the partners that its radius has gained. False if that is cut short, for
    want of room or past `most_arcs`."""
    columns = store.columns[store.first_column[state] : store.first_column[state + 1]]
    # No arc need cost more than hanging the state from the root, or from a row above it.
    known, radius, escape, whole = store.searched[state], store.radius[state], NOWHERE, 0
    for column in columns:
        whole += store.weights[column]
    if whole <= radius:
        radius, escape = whole, ROOT
    near, read = 0, 0
    if radius > known:
        size = store.counts[STATES]
        near, read = find_near(store.near, size, columns, store.weights, known, radius)
    store.counts[WORK] += 100 + near // 2 + 8 * read
    for row in store.near.found[:near]:
        if row >= store.num_rows:
            break
        if store.rank[row] > store.rank[state] and _lies_above(store, row, state):
            cost = _pays(store, state, row, radius)
            if cost < radius:
                radius, escape = cost, row
    store.radius[state] = radius

    fold(store.allowed, state, allows)
    forbids = load(allows, 0) ^ spread(~ZERO)
    for other in store.near.found[:near]:
        others_radius = store.searched[np.uint32(other)]
        lost = add_up(bit_counts(load(store.folded, WIDTH * other) & forbids))
        if lost * store.least_weight >= others_radius or other == state:
            continue
        others_cost = _pays(store, other, state, others_radius)
        cost = _pays(store, state, other, radius) if others_cost < others_radius else radius
        if known <= cost < radius:
            if store.counts[ARCS] > most_arcs or not has_room(store):
                return False
            merged = _merge(store, state, other)
            for tail, paid in ((state, cost), (int(np.int64(other)), others_cost)):
                if merged >= 0 and merged != tail:
                    _add_arc(store, tail, merged, paid)
    arc = store.last_arc[state]
    while arc >= 0:
        _raise(store, store.arcs[arc, HEAD], radius - store.arcs[arc, COST])
        arc = store.arcs[arc, NEXT]
    # The state may have inherited more meanwhile, from one that it lies above.
    inherited = store.radius[state]
    if radius and not known and state >= store.num_rows:
        toggle(store.near, store.allowed, state)
    store.radius[state] = store.searched[state] = radius
    store.escape[state] = escape
    _raise(store, state, inherited)
    return True


@helper
def _undo(store: Store, states: int, arcs: int) -> None:
    """Last first, as the tables need."""
    counts = store.counts
    for change in range(counts[CHANGES] - 1, -1, -1):
        state, radius = store.changes[change, 0], store.changes[change, 1]
        if radius <= 0 < store.searched[state] and state >= store.num_rows:
            toggle(store.near, store.allowed, state)
        store.radius[state], store.searched[state] = radius, max(radius, 0)
        store.escape[state] = NOWHERE
    for arc in range(counts[ARCS] - 1, arcs - 1, -1):
        tail = store.arcs[arc, TAIL]
        store.arc_table[arc_place(store, tail, store.arcs[arc, HEAD])] = 0
        store.last_arc[tail] = store.arcs[arc, NEXT]
    for state in range(counts[STATES] - 1, states - 1, -1):
        store.state_table[state_place(store, state)] = 0
    counts[STATES], counts[ARCS], store.queue[0] = states, arcs, 0


@kernel
def begin(store: Store) -> None:
    for state in range(store.counts[STATES]):
        describe(store, state)
    for row in range(store.num_rows):
        toggle(store.near, store.allowed, row)
        _raise(store, row, store.wanted[row])


@kernel
def widen(store: Store, requests: IntTable, turn: Ints, work: int, stop: Ints) -> int:
    """Finish the closure, and grant requests in turn. Pause when the count reaches `work`.

    `turn` holds the present request, -1 at first, and the numbers of states and arcs before it.
    """
    counts, allows = store.counts, np.zeros(WIDTH, np.uint64)
    while True:
        while store.queue[0]:
            if counts[WORK] >= work or atomic_read(stop, 0):
                return PAUSED
            if turn[0] < 0:
                counts[CHANGES] = 0
            key = pop(store.queue)
            most_arcs = turn[2] + requests[turn[0], BUDGET] if turn[0] >= 0 else 1 << 62
            is_done = has_room(store) and _search(store, key & 0xFFFFFFFF, most_arcs, allows)
            if turn[0] >= 0:
                requests[turn[0], ADDED] = counts[ARCS] - turn[2]
            if counts[ARCS] > most_arcs:
                _undo(store, turn[1], turn[2])
            elif not is_done:
                push(store.queue, key)
                return FULL
        turn[0], turn[1], turn[2], counts[CHANGES] = turn[0] + 1, counts[STATES], counts[ARCS], 0
        if turn[0] == len(requests):
            return FINISHED
        _raise(store, requests[turn[0], STATE], requests[turn[0], RADIUS])
