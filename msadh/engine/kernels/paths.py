"""Passes over an acyclic graph whose arcs are sorted by tail and lead to higher numbers."""

from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.matrix import Flags, Ints, Reals


@kernel
def spread_up(tail: Ints, head: Ints, length: Ints, distance: Ints) -> None:
    """Lower each state's distance to that from any state below it."""
    for arc in range(len(tail)):
        distance[head[arc]] = min(distance[head[arc]], distance[tail[arc]] + length[arc])


@kernel
def spread_down(tail: Ints, head: Ints, length: Ints, distance: Ints) -> None:
    """Lower each state's distance to that through any state above it."""
    for arc in range(len(tail) - 1, -1, -1):
        distance[tail[arc]] = min(distance[tail[arc]], distance[head[arc]] + length[arc])


@helper
def _leader(part: Ints, state: int) -> int:
    while part[state] != state:
        part[state] = part[part[state]]
        state = part[state]
    return state


@kernel
def join_parts(tail: Ints, head: Ints, part: Ints) -> None:
    """Give connected states the same number. `part` starts as 0, 1, 2, ..."""
    for arc in range(len(tail)):
        part[_leader(part, tail[arc])] = _leader(part, head[arc])
    for state in range(len(part)):
        part[state] = _leader(part, state)


@kernel
def connect_greedily(
    first_arc: Ints, head: Ints, price: Reals, distance: Reals, used: Flags, chosen: Flags
) -> None:
    """Choose an arc for each used state, lowest first; a state in use is free to join.

    `used` starts as the terminals, and `distance` as zeros.
    """
    sink = len(distance) - 1
    for state in range(sink - 1, -1, -1):
        least = 1e300
        for arc in range(first_arc[state], first_arc[state + 1]):
            least = min(least, price[arc] + distance[head[arc]])
        distance[state] = least
    for terminal in range(sink):
        state = terminal
        is_open = used[state] and distance[state] >= 0
        while is_open:
            best, least = -1, 2e300
            for arc in range(first_arc[state], first_arc[state + 1]):
                onward = price[arc] + max(distance[head[arc]], 0.0)
                if onward < least:
                    best, least = arc, onward
            chosen[best], used[state], distance[state] = True, True, -1.0
            state = head[best]
            is_open = state != sink and not used[state]
