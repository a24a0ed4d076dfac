"""Describe a tree by its forks' states, and choose the better of two trees region by region.

Keeping a fork forces choices at its neighbours, so the best mix is a closed set of greatest weight,
which one minimum cut finds.
"""

import numpy as np

from msadh.engine.kernels.draft import LISTED, PARENT, Draft, gained, is_idle, linked
from msadh.engine.kernels.jit import atomic_read, helper, kernel, lowest_bit
from msadh.engine.kernels.site_vectors import SITES_PER_VECTOR, UNEDITED
from msadh.engine.matrix import Flags, Ints, IntTable, Words


@helper
def _key(draft: Draft, fork: int) -> np.uint64:
    """A hash of the state, led by a count that grows down every edge that gains something."""
    codes, mixed, count = draft.codes, np.uint64(0), 0
    for site in range(codes.shape[1]):
        mixed = (mixed ^ mixed >> np.uint64(29)) + np.uint64(codes[fork, site]) + np.uint64(1)
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        count += codes[fork, site] != UNEDITED
    span = ~np.uint64(0) // np.uint64(codes.shape[1] + 1)
    return np.uint64(count) * span + mixed % span


@kernel
def survey(draft: Draft, weights: IntTable, parents: Ints, costs: Ints, keys: Words) -> int:
    """Number the forks that are not idle, after the rows and the root. Gives the nodes' number."""
    root = draft.root
    number = np.empty(len(draft.links), np.int64)
    number[root], count = root, root + 1
    for turn in range(draft.status[LISTED]):
        node = draft.order[turn]
        parent = number[linked(draft, node, PARENT)]
        if is_idle(draft, node):
            number[node] = parent
            continue
        number[node] = node
        if node > root:
            number[node], keys[count] = count, _key(draft, node)
            count += 1
        parents[number[node]] = parent
        for first in range(0, draft.codes.shape[1], SITES_PER_VECTOR):
            sites = gained(draft, node, first)
            while sites:
                site = first + lowest_bit(np.uint64(sites))
                costs[number[node]] += weights[site, draft.codes[node, site]]
                sites &= sites - 1
    return count


@helper
def _augment(
    ends: Ints, room: Ints, reached_by: Ints, excess: Ints, source: int, sink: int
) -> None:
    amount, node = min(excess[source], -excess[sink]), sink
    while node != source:
        amount, node = min(amount, room[reached_by[node]]), ends[reached_by[node]]
    excess[source] -= amount
    excess[sink] += amount
    while sink != source:
        room[reached_by[sink]] -= amount
        room[reached_by[sink] ^ 1] += amount
        sink = ends[reached_by[sink]]


@kernel
def heaviest_closure(
    ends: Ints, first_end: Ints, ends_by_node: Ints, excess: Ints, is_chosen: Flags, stop: Ints
) -> int:
    """Choose the least set of nodes, of the greatest total excess, that no arc leaves.

    Arc k leads from ``ends[2k]`` to ``ends[2k + 1]``. This is a minimum cut: excess flows to the
    nodes that lack it, and what a node can reach while it still has some is chosen. Gives the work.
    """
    room = np.zeros(len(ends), np.int64)
    for arc in range(0, len(ends), 2):
        room[arc] = 1 << 62
    queue, reached_by = np.empty(len(excess), np.int64), np.empty(len(excess), np.int64)
    last_seen, search, work = np.zeros(len(excess), np.int64), 0, 0
    for source in range(len(excess)):
        while excess[source] > 0 and not is_chosen[source] and not atomic_read(stop, 0):
            search, before = search + 1, excess[source]
            queue[0], last_seen[source], head, size = source, search, 0, 1
            while head < size and excess[source] > 0:
                node, head = queue[head], head + 1
                if excess[node] < 0:
                    _augment(ends, room, reached_by, excess, source, node)
                for slot in range(first_end[node], first_end[node + 1]):
                    end = ends_by_node[slot]
                    other, work = ends[end ^ 1], work + 1
                    if room[end] and last_seen[other] != search and not is_chosen[other]:
                        queue[size], last_seen[other], reached_by[other] = other, search, end
                        size += 1
            if excess[source] == before:
                for slot in range(size):
                    is_chosen[queue[slot]] = True
    return work
