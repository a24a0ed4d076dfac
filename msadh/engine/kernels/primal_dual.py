"""Primal-dual hybrid gradient steps on the flow relaxation, with Halpern's anchoring.

The proximal step of an arc projects the terminals' bids onto its cost, so every iterate holds
shares that fit. Nothing here is trusted: `potentials` rounds the shares and checks them.
"""

from typing import Any, NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_add, atomic_read, helper, kernel, yield_core
from msadh.engine.kernels.tiles import Tiles
from msadh.engine.kernels.vectors import WIDTH, any_above, gather, if_above, load, spread, store
from msadh.engine.matrix import Ints, Reals, RealTable

_SPINS_PER_YIELD = 2000
# Adding and removing this rounds a flow to a multiple of 2^-36. Sums of those are exact, so the
# result does not depend on how the threads share the arcs.
_ROUNDER = 1.5 * 2**16


class Slots(NamedTuple):
    supply: Reals
    step: Reals
    potential: Reals
    anchor: Reals
    inflow: RealTable
    """A row for each thread, so that no two write to one place."""


class Chunks(NamedTuple):
    """A step is some chunks of tiles, and then as many of slots."""

    first_tile: Ints
    first_slot: Ints
    claims: Ints
    """For each chunk, and each half of each step, how many threads have asked for it."""
    done: Ints


@helper
def _greater(one: Any, other: Any) -> Any:
    return if_above(one, other, one, other)


@helper
def _find_level(tiles: Tiles, tile: int, potential: Reals, bids: Reals) -> Any:
    """Make the bids, and find the level above which they sum to each arc's cost, or else 0.

    Newton's method from the last step's level lands below the new one, and then rises to it.
    """
    first, count = tiles.first_lane[tile], tiles.first_lane[tile + 1] - tiles.first_lane[tile]
    zero, one = spread(0.0), spread(1.0)
    step, level = load(tiles.step, WIDTH * tile), load(tiles.level, WIDTH * tile)
    budget = step * load(tiles.cost, WIDTH * tile)
    total = above = highest = zero
    for i in range(0, count, WIDTH):
        drop = gather(potential, tiles.below, first + i) - gather(potential, tiles.above, first + i)
        bid = _greater(load(tiles.flow, first + i) + step * drop, zero)
        store(bids, i, bid)
        total = total + if_above(bid, level, bid, zero)
        above = above + if_above(bid, level, one, zero)
        highest = _greater(bid, highest)
    was_wet = any_above(level, zero)
    level = _greater(_greater((total - budget) / _greater(above, one), highest - budget), zero)
    is_rising = count > WIDTH and (was_wet or any_above(level, zero))
    while is_rising:
        total = above = zero
        for i in range(0, count, WIDTH):
            bid = load(bids, i)
            total = total + if_above(bid, level, bid, zero)
            above = above + if_above(bid, level, one, zero)
        higher = (total - budget) / _greater(above, one)
        is_rising = any_above(higher, level * spread(1 + 1e-12))
        level = _greater(higher, level)
    store(tiles.level, WIDTH * tile, level)
    return level


@helper
def _step_flows(
    tiles: Tiles, tile: int, pull: float, potential: Reals, inflow: Reals, bids: Reals
) -> None:
    """The last step, which has no pull, leaves the shares in place of the anchor."""
    level = _find_level(tiles, tile, potential, bids)
    tiles.is_busy[tile] |= any_above(level, spread(0.0))
    if pull and not tiles.is_busy[tile]:
        return
    first, count = tiles.first_lane[tile], tiles.first_lane[tile + 1] - tiles.first_lane[tile]
    for i in range(0, count, WIDTH):
        bid = load(bids, i)
        flow = if_above(bid, level, level, bid)
        reflected = flow + flow - load(tiles.flow, first + i)
        if pull:
            flow = reflected + spread(pull) * (load(tiles.anchor, first + i) - reflected)
        else:
            store(tiles.anchor, first + i, (bid - flow) / load(tiles.step, WIDTH * tile))
        store(tiles.flow, first + i, flow)
        store(bids, i, reflected + spread(_ROUNDER) - spread(_ROUNDER))
    for i in range(np.uint64(count)):
        lane, amount = np.uint64(first) + i, bids[i]
        below, above = np.uint32(tiles.below[lane]), np.uint32(tiles.above[lane])
        inflow[below] -= amount
        inflow[above] += amount


@helper
def _step_potentials(slots: Slots, first: int, last: int, pull: float) -> None:
    zero = spread(0.0)
    for slot in range(first, last, WIDTH):
        excess, old = load(slots.supply, slot), load(slots.potential, slot)
        for thread in range(len(slots.inflow)):
            excess = excess + load(slots.inflow[thread], slot)
            store(slots.inflow[thread], slot, zero)
        new = _greater(old + load(slots.step, slot) * excess, zero)
        if pull:
            reflected = new + new - old
            new = reflected + spread(pull) * (load(slots.anchor, slot) - reflected)
        store(slots.potential, slot, new)


@kernel
def take_steps(
    tiles: Tiles, slots: Slots, chunks: Chunks, steps: int, thread: int, bids: Reals, stop: Ints
) -> None:
    """Take chunks until the steps are done, or the run stops.

    A thread takes its own, which its cache holds, and then the others' from the far end. It waits
    only for chunks that another has begun, so any number of threads may turn up.
    """
    num_chunks, inflow, spins = len(chunks.first_tile) - 1, slots.inflow[thread], 0
    each, phase = num_chunks // len(slots.inflow), -1
    while not atomic_read(stop, 0):
        if atomic_read(chunks.done, 0) < (phase + 1) * num_chunks:
            spins += 1
            if spins > _SPINS_PER_YIELD:
                yield_core()
            continue
        phase, spins = phase + 1, 0
        if phase == 2 * steps:
            return
        pull = 1 / (phase // 2 + 2) if phase // 2 < steps - 1 else 0.0
        for turn in range(num_chunks):
            chunk = (thread * each + (turn if turn < each else each - 1 - turn)) % num_chunks
            claim = 2 * steps * chunk + phase
            if atomic_read(chunks.claims, claim) or atomic_add(chunks.claims, claim, 1):
                continue
            if phase % 2:
                first, last = chunks.first_slot[chunk], chunks.first_slot[chunk + 1]
                _step_potentials(slots, first, last, pull)
            else:
                for tile in range(chunks.first_tile[chunk], chunks.first_tile[chunk + 1]):
                    _step_flows(tiles, tile, pull, slots.potential, inflow, bids)
            atomic_add(chunks.done, 0, 1)
