"""Rearrange the lanes for vector registers, and back.

A *tile* is eight arcs with about as many lanes each. It stores the first lane of all eight, then
the second, and so on, padded with lanes that lead from the sink to the sink.
"""

from typing import NamedTuple

from msadh.engine.kernels.jit import kernel
from msadh.engine.kernels.layout import Layout
from msadh.engine.kernels.vectors import WIDTH
from msadh.engine.matrix import Flags, Indices, Ints, Reals


class Tiles(NamedTuple):
    first_lane: Ints
    is_busy: Flags
    """False for a tile whose flows and their anchors are all zero."""
    # For each arc:
    arcs: Ints
    cost: Reals
    step: Reals
    level: Reals
    """The greatest flow on it."""
    # For each lane:
    below: Indices
    above: Indices
    flow: Reals
    anchor: Reals


@kernel
def fill(
    tiles: Tiles,
    layout: Layout,
    tail: Ints,
    flow: Reals,
    first_cut: Ints,
    cuts: Ints,
    slot_steps: Reals,
) -> None:
    """Also add up, for each slot, the steps of the lanes that meet it.

    A cut is one more slot, after the sinks, with a full lane to the sink wherever an arc counts.
    """
    sink = layout.first_slot[-1]
    for place in range(len(tiles.cost)):
        # Each of the eight has its own sink, or their writes would wait for each other.
        tile, own_sink = place // WIDTH, sink + place % WIDTH
        slot = lane = end = cut = last_cut = 0
        if place < len(tiles.arcs):
            arc = tiles.arcs[place]
            slot, cut, last_cut = layout.first_slot[tail[arc]], first_cut[arc], first_cut[arc + 1]
            lane, end = layout.first_lane[arc], layout.first_lane[arc + 1]
        for i in range(tiles.first_lane[tile] + place % WIDTH, tiles.first_lane[tile + 1], WIDTH):
            below, above, amount = own_sink, own_sink, 0.0
            if lane < end:
                below, amount = slot, flow[lane]
                above = own_sink if layout.slot_above[lane] == sink else layout.slot_above[lane]
                slot, lane = slot + 1, lane + 1
            elif cut < last_cut:
                below, amount, cut = sink + WIDTH + cuts[cut], tiles.level[place], cut + 1
            slot_steps[below] += tiles.step[place]
            slot_steps[above] += tiles.step[place]
            tiles.below[i], tiles.above[i] = below, above
            tiles.flow[i] = tiles.anchor[i] = amount


@kernel
def read_out(tiles: Tiles, first_lane: Ints, flow: Reals, share: Reals) -> float:
    """Returns the squared distance that the flows have moved, each over its step."""
    moved = 0.0
    for place, arc in enumerate(tiles.arcs):
        i, squares = tiles.first_lane[place // WIDTH] + place % WIDTH, 0.0
        for lane in range(first_lane[arc], first_lane[arc + 1]):
            squares += (tiles.flow[i] - flow[lane]) ** 2
            flow[lane], share[lane] = tiles.flow[i], tiles.anchor[i]
            i += WIDTH
        moved += squares / tiles.step[place]
    return moved
