"""Lower bounds in integers: dual ascent, and turning rough shares into exact potentials.

Dual ascent (Wong 1984) grows a moat around each terminal until its arcs out are paid for. The other
kernels are single passes over the acyclic graph: shortest paths under whole shares, the least
potentials that prove them, and the slack that those leave.
"""

import numpy as np

from msadh.engine.kernels.heap import pop, push
from msadh.engine.kernels.jit import atomic_read, kernel
from msadh.engine.kernels.layout import Layout
from msadh.engine.matrix import Ints, Reals

_FAR = 1 << 61


@kernel
def ascend(layout: Layout, state_of: Ints, slack: Ints, potential: Ints, stop: Ints) -> None:
    """Wong's dual ascent: raise the terminal with the fewest arcs leaving its moat, and repeat.

    `slack` starts as the arcs' costs. The potentials are valid whenever it stops.
    """
    first_arc, first_slot, first_lane, slot_above, own_slots = layout
    sink = len(potential) - 1
    queue = np.zeros(len(own_slots) + 2, np.int64)
    visit = np.zeros(len(potential), np.int64)
    moat = np.zeros(len(first_arc), np.int64)
    border = np.zeros(len(slack), np.int64)
    beyond = np.zeros(len(slack), np.int64)
    for slot in own_slots:
        push(queue, slot)
    turn = 0
    while queue[0] and not atomic_read(stop, 0):
        moat[0] = pop(queue) & 0xFFFFFFFF
        turn += 1
        size, done, num_border = 1, 0, 0
        while done < size and visit[sink] != turn:
            state = state_of[moat[done]]
            for arc in range(first_arc[state], first_arc[state + 1]):
                above = slot_above[first_lane[arc] + moat[done] - first_slot[state]]
                if slack[arc]:
                    border[num_border], beyond[num_border] = arc, above
                    num_border += 1
                elif visit[above] != turn:
                    visit[above], moat[size] = turn, above
                    size += 1
            done += 1
        if visit[sink] == turn:
            continue
        num_cut, step = 0, _FAR
        for i in range(num_border):
            if visit[beyond[i]] != turn:
                border[num_cut] = border[i]
                step = min(step, slack[border[i]])
                num_cut += 1
        if not queue[0] or num_cut <= 1.25 * (queue[1] >> 32):
            for i in range(num_cut):
                slack[border[i]] -= step
            for i in range(size):
                potential[moat[i]] += step
        push(queue, num_cut << 32 | moat[0])


@kernel
def round_shares(
    layout: Layout, cost: Ints, share: Reals, factor: float, whole: Ints, potential: Ints
) -> None:
    """Round the shares to fit each cost, and find each slot's distance to the sink under them."""
    first_arc, first_slot, first_lane, slot_above, _ = layout
    potential[-1] = 0
    for state in range(len(first_arc) - 3, -1, -1):
        distance = potential[first_slot[state] : first_slot[state + 1]]
        for i in range(len(distance)):
            distance[i] = _FAR
        for arc in range(first_arc[state], first_arc[state + 1]):
            lane, left = first_lane[arc], cost[arc]
            for i in range(len(distance)):
                whole[lane + i] = max(0, min(left, int(share[lane + i] * factor)))
                left -= whole[lane + i]
            left //= max(1, len(distance))
            for i in range(len(distance)):
                whole[lane + i] += left
                distance[i] = min(distance[i], whole[lane + i] + potential[slot_above[lane + i]])


@kernel
def lower_potentials(layout: Layout, whole: Ints, potential: Ints) -> None:
    """From the terminals' own potentials, give all other slots the least that the shares permit."""
    first_arc, first_slot, first_lane, slot_above, _ = layout
    for state in range(len(first_arc) - 2):
        for arc in range(first_arc[state], first_arc[state + 1]):
            lane = first_lane[arc]
            for i in range(first_lane[arc + 1] - lane):
                above, left = slot_above[lane + i], potential[first_slot[state] + i]
                potential[above] = max(potential[above], left - whole[lane + i])


@kernel
def subtract_drops(layout: Layout, potential: Ints, slack: Ints) -> None:
    """Take from each arc's cost the drops in potential along it."""
    first_arc, first_slot, first_lane, slot_above, _ = layout
    for state in range(len(first_arc) - 2):
        for arc in range(first_arc[state], first_arc[state + 1]):
            lane = first_lane[arc]
            for i in range(first_lane[arc + 1] - lane):
                drop = potential[first_slot[state] + i] - potential[slot_above[lane + i]]
                slack[arc] -= max(drop, 0)
