"""Memory layout of the cost-splitting bound.

A *slot* is a terminal at a state; it holds a potential. Only the slots that are needed exist, and
all other potentials are zero. A *lane* is a slot on an arc that leaves its state; it holds a flow
and a share of the arc's cost. The slots of a state are adjacent, by terminal, and so are the lanes
of an arc. One last slot stands for the sink, and for every slot that does not exist. A slot's
*key* is its state times 2^32, plus its terminal.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import kernel
from msadh.engine.matrix import Indices, Ints, Reals, Words


class Layout(NamedTuple):
    first_arc: Ints
    first_slot: Ints
    first_lane: Ints
    slot_above: Indices
    """For each lane, its terminal's slot at the arc's head."""
    own_slots: Ints
    """For each terminal, its slot at itself."""


class Flows(NamedTuple):
    """The lanes that carry flow."""

    arcs: Ints
    slots: Ints
    amounts: Reals


@kernel
def list_all_slots(
    first_arc: Ints, head: Ints, terminals: Ints, most_lanes: int, keys: Ints
) -> int:
    """List each terminal at each state that it reaches. Returns how many, or -1 for too many."""
    sink, count, lanes = len(first_arc) - 2, 0, 0
    seen = np.full(sink + 1, -1)
    for terminal in terminals:
        done, keys[count], seen[sink] = count, terminal << 32 | terminal, terminal
        count += 1
        while done < count:
            state = keys[done] >> 32
            done += 1
            lanes += first_arc[state + 1] - first_arc[state]
            if lanes > most_lanes:
                return -1
            for above in head[first_arc[state] : first_arc[state + 1]]:
                if seen[above] != terminal:
                    seen[above], keys[count] = terminal, above << 32 | terminal
                    count += 1
    return count


@kernel
def link_lanes(layout: Layout, head: Ints, owner: Ints) -> None:
    first_arc, first_slot, first_lane, slot_above, _ = layout
    for state in range(len(first_arc) - 2):
        for arc in range(first_arc[state], first_arc[state + 1]):
            above, end = first_slot[head[arc]], first_slot[head[arc] + 1]
            for i in range(first_lane[arc + 1] - first_lane[arc]):
                terminal = owner[first_slot[state] + i]
                while above < end and owner[above] < terminal:
                    above += 1
                is_there = above < end and owner[above] == terminal
                slot_above[first_lane[arc] + i] = above if is_there else len(owner)


@kernel
def list_flows(layout: Layout, tail: Ints, flow: Reals, flows: Flows) -> None:
    count = 0
    for arc in range(len(tail)):
        for lane in range(layout.first_lane[arc], layout.first_lane[arc + 1]):
            if flow[lane] > 0:
                flows.arcs[count], flows.amounts[count] = arc, flow[lane]
                flows.slots[count] = layout.first_slot[tail[arc]] + lane - layout.first_lane[arc]
                count += 1


@kernel
def match_keys(old: Words, new: Words, table: Indices, places: Ints) -> None:
    """Each old key's place among the new, or -1. `table` is zeros, a power of two of them."""
    last = len(table) - 1
    for place in range(len(new)):
        entry = np.int64(new[place] >> np.uint64(20)) & last
        while table[entry]:
            entry = (entry + 1) & last
        table[entry] = place + 1
    for place in range(len(old)):
        entry = np.int64(old[place] >> np.uint64(20)) & last
        while table[entry] and new[table[entry] - 1] != old[place]:
            entry = (entry + 1) & last
        places[place] = table[entry] - 1
