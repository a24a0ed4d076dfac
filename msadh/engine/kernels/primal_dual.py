"""Primal-dual hybrid gradient steps on the flow relaxation, with Halpern's anchoring.

The proximal step of an arc projects the terminals' bids onto its cost, so every iterate holds
shares that fit. Nothing here is trusted: `potentials` rounds the shares and checks them.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_add, atomic_read, helper, kernel, yield_core
from msadh.engine.kernels.layout import Layout
from msadh.engine.matrix import Flags, Ints, Reals, RealTable

_SPINS = 2000


class Iterate(NamedTuple):
    cost: Reals
    supply: Reals
    flow_step: Reals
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
def _meet(arrivals: Ints, threads: int) -> None:
    if threads > 1:
        goal = (atomic_add(arrivals, 0, 1) // threads + 1) * threads
        spins = 0
        while atomic_read(arrivals, 0) < goal:
            spins += 1
            if spins > _SPINS:
                yield_core()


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
) -> float:
    """One thread's part of some steps: the states from `cuts[thread]` to `cuts[thread + 1]`.

    `age` counts the steps since the anchor was set; at -1 the first step sets it.
    Returns this part of the last step's squared length.
    """
    first_arc, first_slot, first_lane, slot_above, _ = layout
    flow, flow_anchor, potential = iterate.flow, iterate.flow_anchor, iterate.potential
    inflow, threads, moved = iterate.inflow[thread], len(cuts) - 1, 0.0
    for step in range(age, age + steps):
        pull, is_last, moved = 1 / (step + 2), step == age + steps - 1, 0.0
        for state in range(cuts[thread], cuts[thread + 1]):
            # Unsigned indices spare numba the test for negative ones.
            slot = np.uint64(first_slot[state])
            count = np.uint64(first_slot[state + 1]) - slot
            size = iterate.flow_step[state] / balance
            for arc in range(np.uint64(first_arc[state]), np.uint64(first_arc[state + 1])):
                lane, total = np.uint64(first_lane[arc]), 0.0
                if not (iterate.is_busy[arc] or is_last):
                    for i in range(count):
                        drop = potential[slot + i] - potential[np.uint32(slot_above[lane + i])]
                        total += max(drop, 0.0)
                    if total <= iterate.cost[arc]:
                        continue
                total = 0.0
                for i in range(count):
                    drop = potential[slot + i] - potential[np.uint32(slot_above[lane + i])]
                    bids[i] = max(flow[lane + i] + size * drop, 0.0)
                    total += bids[i]
                budget = size * iterate.cost[arc]
                level = _water_level(bids, int(count), total, budget) if total > budget else 0.0
                if step < 0:
                    for i in range(count):
                        flow_anchor[lane + i] = min(bids[i], level)
                if is_last:
                    iterate.usage[arc] = level
                    for i in range(count):
                        iterate.share[lane + i] = max(bids[i] - level, 0.0) / size
                        moved += (min(bids[i], level) - flow[lane + i]) ** 2 / size
                iterate.is_busy[arc] = level > 0 or (step >= 0 and iterate.is_busy[arc])
                for i in range(count):
                    reflected = 2 * min(bids[i], level) - flow[lane + i]
                    inflow[slot + i] -= reflected
                    inflow[np.uint32(slot_above[lane + i])] += reflected
                    flow[lane + i] = reflected + pull * (flow_anchor[lane + i] - reflected)
        _meet(arrivals, threads)
        first, last = first_slot[cuts[thread]], first_slot[cuts[thread + 1]]
        for slot in range(np.uint64(first), np.uint64(last)):
            excess = iterate.supply[slot]
            for other in range(np.uint64(threads)):
                if iterate.inflow[other, slot]:
                    excess += iterate.inflow[other, slot]
                    iterate.inflow[other, slot] = 0.0
            size = iterate.potential_step[slot] * balance
            raised = max(potential[slot] + size * excess, 0.0)
            if step < 0:
                iterate.potential_anchor[slot] = raised
            if is_last:
                moved += (raised - potential[slot]) ** 2 / size
            reflected = 2 * raised - potential[slot]
            potential[slot] = reflected + pull * (iterate.potential_anchor[slot] - reflected)
        _meet(arrivals, threads)
    return moved
