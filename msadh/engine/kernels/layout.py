"""Memory layout of the cost-splitting bound.

A *slot* is a terminal at a state that it can reach; it holds a potential. A *lane* is a terminal
on an arc that it can use; it holds a flow and a share of the arc's cost. The slots of a state are
adjacent, and so are the lanes of an arc, in the same order. One last slot stands for the sink.
"""

from typing import NamedTuple

from msadh.engine.kernels.jit import kernel
from msadh.engine.matrix import Indices, Ints


class Layout(NamedTuple):
    first_arc: Ints
    first_slot: Ints
    first_lane: Ints
    slot_above: Indices
    """For each lane, its terminal's slot at the arc's head."""
    own_slots: Ints
    """For each terminal, its slot at itself."""


@kernel
def visit_slots(
    first_arc: Ints, head: Ints, terminals: Ints, seen: Ints, stack: Ints, cursor: Ints, owner: Ints
) -> None:
    """Advance each state's cursor once per terminal that reaches it, noting owners if asked."""
    sink = len(seen) - 1
    for terminal in terminals:
        stack[0], size = terminal, 1
        while size:
            size -= 1
            state = stack[size]
            if len(owner):
                owner[cursor[state]] = terminal
            cursor[state] += 1
            for above in head[first_arc[state] : first_arc[state + 1]]:
                if seen[above] != terminal and above != sink:
                    seen[above], stack[size] = terminal, above
                    size += 1


@kernel
def link_lanes(layout: Layout, head: Ints, owner: Ints) -> None:
    first_arc, first_slot, first_lane, slot_above, _ = layout
    sink = len(first_arc) - 2
    for state in range(sink):
        for arc in range(first_arc[state], first_arc[state + 1]):
            above = first_slot[head[arc]]
            for i in range(first_lane[arc + 1] - first_lane[arc]):
                while head[arc] != sink and owner[above] != owner[first_slot[state] + i]:
                    above += 1
                slot_above[first_lane[arc] + i] = above
