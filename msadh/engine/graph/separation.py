"""Find odd cuts that a fractional tree falls short of. A poor choice only gives a weaker bound.

Where a terminal's potential is above some level is a moat, which the fractional tree leaves just
once in all. An odd number of these make a cut that it misses if nearly all of that usage is on
arcs that leave an even number of them. Gaussian elimination modulo 2 looks for such sets.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from msadh.engine.graph.cuts import Cuts, shortfalls
from msadh.engine.graph.keys import pack_keys, ranges
from msadh.engine.graph.lanes import Lanes
from msadh.engine.matrix import Reals
from msadh.thresholds import graph_sizes

# Less usage than this is noise, and so is a drop under this share of the gap.
_NOISE = 0.02
_LEAST_SHORTFALL = 0.08

_Moat = tuple[int, float]
"""A terminal and a level."""


def find_cuts(lanes: Lanes, potential: Reals, flow: Reals, usage: Reals, gap: float) -> Cuts:
    """The gap is in the potentials' units, and at most 1."""
    moat_of = dict(_moats(lanes, potential, flow, _NOISE * gap))
    moats = list(moat_of.values())
    found = sorted(_odd_sets([set(arcs) for arcs in moat_of], usage))[: graph_sizes.MOST_NEW_CUTS]
    if not found:
        return Cuts()
    cut = np.repeat(np.arange(len(found)), [len(chosen) for _, chosen in found])
    terminals, levels = zip(*(moats[row] for _, chosen in found for row in chosen), strict=True)
    terminal, by_owner = np.array(terminals), np.argsort(lanes.owner, kind="stable")
    owners = lanes.owner[by_owner]
    moat, places = ranges(np.searchsorted(owners, terminal), np.searchsorted(owners, terminal + 1))
    slots = by_owner[places]
    is_member = (potential[slots] > np.array(levels)[moat]) | (lanes.state[slots] == terminal[moat])
    cuts = Cuts(cut, terminal, pack_keys(moat, lanes.state[slots])[is_member])
    return cuts.only(shortfalls(cuts.crossings(lanes.graph), usage) > _LEAST_SHORTFALL)


def _moats(
    lanes: Lanes, potential: Reals, flow: Reals, least: float
) -> Iterator[tuple[tuple[int, ...], _Moat]]:
    """Moats that a terminal's flow leaves by several arcs, with those arcs; the widest last."""
    arcs, slots, amounts = lanes.list_flows(flow)
    high = potential[slots]
    low = np.append(potential, 0)[lanes.layout.slot_above[lanes.lanes_of(arcs, slots)]]
    split = np.flatnonzero((high - low > least) & (amounts > _NOISE) & (amounts < 1 - _NOISE))
    columns = (lanes.owner[slots], low, high, arcs, amounts)
    drops, moats = sorted(zip(*(column[split].tolist() for column in columns), strict=True)), []
    for terminal, group in groupby(drops, lambda drop: drop[0]):
        own = list(group)
        for below, above in pairwise(sorted({level for drop in own for level in drop[1:3]})):
            if above - below > least:
                level = (below + above) / 2
                leaving = [drop[3:] for drop in own if drop[1] < level < drop[2]]
                if sum(amount for _, amount in leaving) > 0.7:
                    used = tuple(sorted(arc for arc, _ in leaving))
                    moats.append((above - below, used, (terminal, level)))
    return (moat[1:] for moat in sorted(moats))


def _odd_sets(rows: list[set[int]], usage: Reals) -> Iterator[tuple[float, list[int]]]:
    """Odd sets of rows, each with the usage of the arcs that are in an odd number of them."""
    rows_with: defaultdict[int, set[int]] = defaultdict(set)
    for row, arcs in enumerate(rows):
        for arc in arcs:
            rows_with[arc].add(row)
    sums, weight = [{row} for row in range(len(rows))], {arc: usage[arc] for arc in rows_with}
    least: dict[int, tuple[float, list[int]]] = {}
    for arc in sorted(rows_with, key=lambda arc: -weight[arc]):
        if not rows_with[arc]:
            continue
        pivot = min(rows_with[arc], key=lambda row: (len(sums[row]), len(rows[row]), row))
        for other in rows[pivot]:
            rows_with[other].remove(pivot)
        changed = rows_with[arc].copy()
        for other in rows[pivot]:
            rows_with[other] ^= changed
        for row in changed:
            rows[row] ^= rows[pivot]
            sums[row] ^= sums[pivot]
            if len(sums[row]) > graph_sizes.MOST_MOATS:
                for other in rows[row]:
                    rows_with[other].remove(row)
            elif len(sums[row]) % 2:
                odd = sum(weight[other] for other in rows[row])
                if odd < least.get(row, (1 - 2 * _LEAST_SHORTFALL,))[0]:
                    least[row] = odd, sorted(sums[row])
    return iter(least.values())
