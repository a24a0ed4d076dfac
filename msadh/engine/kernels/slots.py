"""Choose the slots that the bound needs: those that hold a potential, or soon will.

A poor choice only gives a weaker bound.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.heap import pop, push
from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.matrix import Flags, Ints, Reals

_NEGLIGIBLE = 1e-3


class HeldPotentials(NamedTuple):
    """Potentials, by state."""

    first: Ints
    owner: Ints
    potential: Reals


class FractionalTree(NamedTuple):
    """The fractional tree."""

    first_arc: Ints
    head: Ints
    usage: Reals
    slack: Ints
    is_safe: Flags
    """Some terminal sends a whole unit on from here, so any other can follow it."""


@helper
def _fair_share(drops: Reals, budget: float) -> float:
    """The most that any one drop gets of the budget, if the smaller ones get all they ask."""
    most = budget / len(drops)
    for _ in range(4):
        spent, wanting = 0.0, 0
        for drop in drops:
            spent += drop if drop <= most else 0.0
            wanting += drop > most
        most = (budget - spent) / wanting if wanting else np.inf
    return most


@kernel
def extend(
    first_in: Ints, tail: Ints, cost: Reals, old: HeldPotentials, new: HeldPotentials
) -> bool:
    """Give new states, whose arcs in are listed, what those arcs cannot take of the potentials
    below. Other states keep theirs. False if there is no room."""
    size, end = len(first_in) - 1, 0
    held, drops, holders = np.zeros(size), np.zeros(size), np.zeros(size, np.int64)
    for state in range(size):
        count = 0
        for slot in range(old.first[state], old.first[state + 1]):
            holders[count], held[old.owner[slot]] = old.owner[slot], old.potential[slot]
            count += 1
        for arc in range(first_in[state], first_in[state + 1]):
            first, slots = new.first[tail[arc]], new.first[tail[arc] + 1] - new.first[tail[arc]]
            for i in range(slots):
                drops[i] = max(new.potential[first + i] - held[new.owner[first + i]], 0.0)
            most = _fair_share(drops[:slots], cost[arc])
            for i in range(slots):
                if drops[i] > most + _NEGLIGIBLE:
                    terminal = new.owner[first + i]
                    holders[count] = terminal
                    count += held[terminal] == 0
                    held[terminal] += drops[i] - most
        if end + count > len(new.owner):
            return False
        for terminal in holders[:count]:
            new.owner[end], new.potential[end], held[terminal] = terminal, held[terminal], 0.0
            end += 1
        new.first[state + 1] = end
    return True


@kernel
def find_wanted(
    support: FractionalTree, senders: Ints, states: Ints, amounts: Reals, least: float, keys: Ints
) -> int:
    """Follow the flows that leave their terminals' slots, sorted by sender, along the used arcs.

    At each state where some flow exceeds the usage by `least`, the worst one's terminal wants
    slots on its way there. Returns how many keys of those are listed.
    """
    first_arc, head, usage, slack, is_safe = support
    size = len(is_safe)
    queue, trail = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    amount, room, is_wanted = np.zeros(size), np.zeros(size), np.zeros(size, np.bool_)
    worst, worst_sender, is_worst = np.full(size, least), np.full(size, -1), is_wanted.copy()
    # What does not fit goes on along the path of least slack.
    distance, way_out = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for state in range(size - 2, -1, -1):
        distance[state] = 1 << 62
        for arc in range(first_arc[state], first_arc[state + 1]):
            room[state] += usage[arc]
            if slack[arc] + distance[head[arc]] <= distance[state]:
                distance[state], way_out[state] = slack[arc] + distance[head[arc]], arc

    count = 0
    for is_listing in (False, True):
        for sender in worst_sender:
            is_worst[sender] = True
        for i, sender in enumerate(senders):
            if is_listing and not is_worst[sender]:
                continue
            if amount[states[i]] == 0:
                push(queue, states[i])
            amount[states[i]] += amounts[i]
            if i + 1 < len(senders) and senders[i + 1] == sender:
                continue
            length = 0
            while queue[0]:
                state = trail[length] = pop(queue)
                flow, amount[state], length = amount[state], 0.0, length + 1
                excess = max(flow - room[state], 0.0)
                if excess > worst[state]:
                    worst[state], worst_sender[state] = excess, sender
                for arc in range(first_arc[state], first_arc[state + 1]):
                    onward = usage[arc] * flow / max(flow, room[state])
                    onward += excess if arc == way_out[state] else 0.0
                    if onward > least / 4 and not is_safe[head[arc]]:
                        if amount[head[arc]] == 0:
                            push(queue, head[arc])
                        amount[head[arc]] += onward
            for j in range(length * is_listing - 1, -1, -1):
                state = trail[j]
                is_wanted[state] = worst_sender[state] == sender
                for arc in range(first_arc[state], first_arc[state + 1]):
                    is_open = usage[arc] > least / 4 or arc == way_out[state]
                    is_wanted[state] |= is_open and is_wanted[head[arc]]
                if is_wanted[state] and count < len(keys):
                    keys[count] = state << 32 | sender
                    count += 1
            for j in range(length):
                is_wanted[trail[j]] = False
    return count
