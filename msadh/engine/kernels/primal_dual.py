"""Primal-dual hybrid gradient steps on the flow relaxation, with Halpern's anchoring.

The proximal step of an arc projects the terminals' bids onto its cost, so every iterate holds
shares that fit. Nothing here is trusted: `potentials` rounds the shares and checks them.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_add, atomic_read, helper, kernel, yield_core
from msadh.engine.kernels.layout import Layout
from msadh.engine.kernels.weighing import ONE
from msadh.engine.matrix import Flags, Ints, Reals, RealTable

_SPINS = 2000
# Adding and removing this rounds a flow to a multiple of 2^-36. Sums of those are exact, so the
# result does not depend on how the threads share the arcs.
_ROUNDER = 1.5 * 2**16


class Iterate(NamedTuple):
    cost: Reals
    supply: Reals
    tail_slot: Ints
    """For each arc, the first slot of its tail."""
    potential_step: Reals
    flow: Reals
    flow_anchor: Reals
    potential: Reals
    potential_anchor: Reals
    share: Reals
    usage: Reals
    """For each arc, the greatest flow on it."""
    is_busy: Flags
    """False for an arc whose flows and their anchors are all zero."""
    inflow: RealTable
    """A row for each thread, so that no two write to one place."""


@helper
def _meet(arrivals: Ints, threads: int) -> bool:
    """Wait for the other threads, and say whether this one came last."""
    place = atomic_add(arrivals, 0, 1)
    goal, spins = (place // threads + 1) * threads, 0
    while atomic_read(arrivals, 0) < goal:
        spins += 1
        if spins > _SPINS:
            yield_core()
    return place == goal - 1


@helper
def _water_level(bids: Reals, count: int, total: float, budget: float) -> float:
    """The level above which the bids sum to the budget (Michelot's iteration)."""
    level, above = (total - budget) / count, count
    while above > 1:
        total, still_above = 0.0, 0
        for i in range(count):
            total += bids[i] if bids[i] > level else 0.0
            still_above += bids[i] > level
        if still_above >= above or still_above == 0:
            break
        level, above = (total - budget) / still_above, still_above
    return level


@helper
def _step_flows(
    layout: Layout,
    iterate: Iterate,
    size: float,
    step: int,
    is_last: bool,
    first: int,
    last: int,
    inflow: Reals,
    bids: Reals,
) -> float:
    first_arc, first_slot, first_lane, slot_above, _ = layout
    flow, anchor, potential = iterate.flow, iterate.flow_anchor, iterate.potential
    is_busy, pull, moved = iterate.is_busy, 1 / (step + 2), 0.0
    # Flow only moves up, so the slots below stay unused.
    reached = inflow[first_slot[first] :]
    for i in range(len(reached)):
        reached[i] = 0.0
    for arc in range(np.uint64(first_arc[first]), np.uint64(first_arc[last])):
        slot, lane = np.uint64(iterate.tail_slot[arc]), np.uint64(first_lane[arc])
        count, total = np.uint64(first_lane[arc + ONE]) - lane, 0.0
        for i in range(count):
            drop = potential[slot + i] - potential[np.uint32(slot_above[lane + i])]
            bid = max(flow[lane + i] + size * drop, 0.0)
            bids[i] = bid
            total += bid
        budget = size * iterate.cost[arc]
        if total <= budget and not is_busy[arc] and not is_last:
            continue
        level = _water_level(bids, int(count), total, budget) if total > budget else 0.0
        if step < 0:
            for i in range(count):
                anchor[lane + i] = min(bids[i], level)
        if is_last:
            iterate.usage[arc] = level
            for i in range(count):
                iterate.share[lane + i] = max(bids[i] - level, 0.0) / size
                moved += (min(bids[i], level) - flow[lane + i]) ** 2
        is_busy[arc] = level > 0 or (step >= 0 and is_busy[arc])
        for i in range(count):
            reflected = 2 * min(bids[i], level) - flow[lane + i]
            flow[lane + i] = reflected + pull * (anchor[lane + i] - reflected)
            rounded = reflected + _ROUNDER - _ROUNDER
            inflow[slot + i] -= rounded
            inflow[np.uint32(slot_above[lane + i])] += rounded
    return moved / size


@helper
def _step_potentials(
    iterate: Iterate, balance: float, step: int, is_last: bool, thread: int, first: int, last: int
) -> float:
    potential, anchor = iterate.potential[first:last], iterate.potential_anchor[first:last]
    supply, size = iterate.supply[first:last], iterate.potential_step[first:last]
    excess, pull, moved = iterate.inflow[thread, first:last], 1 / (step + 2), 0.0
    for lower in range(thread):
        theirs = iterate.inflow[lower, first:last]
        for i in range(len(excess)):
            excess[i] += theirs[i]
    for i in range(len(excess)):
        excess[i] = max(potential[i] + balance * size[i] * (excess[i] + supply[i]), 0.0)
    if step < 0:
        for i in range(len(excess)):
            anchor[i] = excess[i]
    if is_last:
        for i in range(len(excess)):
            moved += (excess[i] - potential[i]) ** 2 / size[i]
    for i in range(len(excess)):
        reflected = 2 * excess[i] - potential[i]
        potential[i] = reflected + pull * (anchor[i] - reflected)
    return moved / balance


@kernel
def take_steps(
    layout: Layout,
    iterate: Iterate,
    balance: float,
    age: int,
    steps: int,
    cuts: Ints,
    thread: int,
    arrivals: Ints,
    bids: Reals,
) -> tuple[float, int]:
    """One thread's part of some steps: the states from `cuts[thread]` to `cuts[thread + 1]`.

    `age` counts the steps since the anchor was set; at -1 the first step sets it.
    Returns this part of the last step's squared length, and how often the others waited for it.
    """
    first, last, threads, moved = cuts[thread], cuts[thread + 1], len(cuts) - 1, 0.0
    first_slot, last_slot, inflow = (
        layout.first_slot[first],
        layout.first_slot[last],
        iterate.inflow[thread],
    )
    times_last = 0
    for step in range(age, age + steps):
        is_last = step == age + steps - 1
        moved = _step_flows(
            layout, iterate, 0.5 / balance, step, is_last, first, last, inflow, bids
        )
        times_last += _meet(arrivals, threads)
        moved += _step_potentials(iterate, balance, step, is_last, thread, first_slot, last_slot)
        _meet(arrivals, threads)
    return moved, times_last
