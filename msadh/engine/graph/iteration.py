"""Drive the primal-dual kernel: its step sizes, and how many threads take the steps.

The method is the primal-dual hybrid gradient with diagonal step sizes, restarted each round. The
balance of primal and dual steps follows how far each side moved in the last round.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.cuts import Crossings
from msadh.engine.graph.keys import firsts
from msadh.engine.graph.lanes import Lanes
from msadh.engine.kernels import primal_dual, tiles
from msadh.engine.kernels.vectors import WIDTH
from msadh.engine.matrix import Ints, Reals
from msadh.thresholds import graph_sizes

FIRST_BALANCE = 0.3
# An arc's step is in proportion to its usage, plus this.
_IDLE = 0.02
_MOST_IMBALANCE = 100.0
_SECONDS_PER_LANE = 2.5e-9


@dataclass
class Point:
    """Costs, shares and potentials are in units of a typical weight."""

    potential: Reals
    flow: Reals
    usage: Reals
    """For each arc, the greatest flow on it."""
    values: Reals
    """For each cut, what it takes of an arc's cost each time that the arc counts."""
    balance: float = FIRST_BALANCE
    """The potentials' steps are multiplied by this, and the flows' divided."""


def seconds_for(lanes: Lanes, steps: int) -> float:
    """With the work between rounds, which is worth about sixty steps."""
    return 1e-3 + (steps + 60) * _SECONDS_PER_LANE * (lanes.count + len(lanes.graph.tail))


def run_round(
    lanes: Lanes, crossings: Crossings, cost: Reals, point: Point, steps: int, control: Control
) -> Reals:
    """Anchor at the point and move it. Returns each lane's share of its arc's cost.

    Where flow is spread thin, a little of it must move the potentials a long way. So an arc's
    step follows its usage, and a slot's is the inverse of the sum of its lanes'.
    """
    layout, num_slots = lanes.layout, len(lanes.owner)
    first_cut = firsts(crossings.arcs, len(cost))
    tiled = _tiled(np.diff(layout.first_lane + first_cut), cost, point)
    cuts = slice(num_slots + WIDTH, num_slots + WIDTH + len(point.values))
    size = -(-cuts.stop // WIDTH) * WIDTH
    sums, supply, potential = np.zeros((3, size))
    tiles.fill(tiled, layout, lanes.graph.tail, point.flow, first_cut, crossings.cuts, sums)
    # The sinks stay at zero.
    sums[num_slots : cuts.start] = 0
    step = np.divide(0.5, sums, np.zeros(size), where=sums > 0)
    supply[layout.own_slots], potential[:num_slots] = 1, point.potential
    supply[cuts], potential[cuts] = crossings.needs, point.values

    anchor, most_bids = potential.copy(), np.diff(tiled.first_lane).max()

    def take_steps(threads: int) -> None:
        slots = primal_dual.Slots(supply, step, potential, anchor, np.zeros((threads, size)))
        take = partial(
            primal_dual.take_steps, tiled, slots, _chunks(tiled, size, steps, threads), steps
        )
        tasks = [partial(take, n, np.empty(most_bids), control.stop) for n in range(threads)]
        control.in_parallel(tasks)

    threads = max(1, min(control.threads, lanes.count // graph_sizes.LANES_PER_THREAD))
    control.pace.run(take_steps, threads, steps * lanes.count)
    control.check()

    share = np.empty(lanes.count)
    primal = tiles.read_out(tiled, layout.first_lane, point.flow, share)
    dual = 2 * (np.square(potential - anchor) * sums).sum()
    point.potential, point.usage[tiled.arcs] = potential[:num_slots], tiled.level[: len(tiled.arcs)]
    point.values = potential[cuts]
    if min(primal, dual) > 1e-20:
        # Lengthen the steps of the side that had further to go.
        point.balance = min(
            max(point.balance * (dual / primal) ** 0.15, 1 / _MOST_IMBALANCE), _MOST_IMBALANCE
        )
    return share


def _tiled(counts: Ints, cost: Reals, point: Point) -> tiles.Tiles:
    """Among arcs that lie near each other, alike ones share a tile."""
    arcs = np.flatnonzero(counts)
    kind = 2 * (arcs // graph_sizes.ARCS_SORTED_TOGETHER) + (point.usage[arcs] > 0)
    arcs = np.sort((kind << 11 | np.minimum(counts[arcs], 2047)) << 31 | arcs) & (1 << 31) - 1

    def padded(values: np.ndarray) -> np.ndarray:
        return np.append(values[arcs], np.zeros(-len(arcs) % WIDTH, values.dtype))

    starts, level = np.arange(0, len(arcs), WIDTH), padded(point.usage)
    first_lane = np.append(0, WIDTH * np.cumsum(np.maximum.reduceat(counts[arcs], starts)))
    step = (np.minimum(level, 1) + _IDLE) * (0.5 / point.balance)
    is_busy = np.maximum.reduceat(level, starts) > 0
    below, above = np.empty((2, first_lane[-1]), np.int32)
    flow, anchor = np.empty((2, first_lane[-1]))
    by_arc = arcs, padded(cost), step, level
    return tiles.Tiles(first_lane, is_busy, *by_arc, below, above, flow, anchor)


def _chunks(tiled: tiles.Tiles, num_slots: int, steps: int, threads: int) -> primal_dual.Chunks:
    shares = np.linspace(0, 1, 2 if threads == 1 else 4 * threads + 1)
    effort: Ints = np.append(
        0, np.cumsum((np.diff(tiled.first_lane) + WIDTH) * (1 + tiled.is_busy))
    )
    first_tile = np.searchsorted(effort, shares * effort[-1])
    first_slot = WIDTH * (shares * (num_slots // WIDTH)).astype(np.int64)
    claims = np.zeros(2 * steps * (len(shares) - 1), np.int64)
    return primal_dual.Chunks(first_tile, first_slot, claims, np.zeros(1, np.int64))
