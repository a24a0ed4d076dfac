"""Follow a proof of a lower bound on the cheapest way to join a graph's terminals to its sink."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import thresholds
from . import cuts
from .ancestors import Graph
from .effort import Tick
from .errors import require
from .sets import Ints

# Stands for infinity: no sum or product of the numbers in a file comes near it.
_NO_TREE = 1 << 200

_Steps = Iterator[tuple[int, dict[str, Any]]]


def prove(graph: Graph, steps: list[dict[str, Any]], precision: int, tick: Tick) -> int:
    """The steps are a tree, written parents first."""
    remaining = enumerate(steps)
    bound = _follow(graph, remaining, precision, tick)
    require(next(remaining, None) is None, "steps are left over")
    return bound


def _follow(graph: Graph, steps: _Steps, precision: int, tick: Tick) -> int:
    number, step = next(steps, (-1, {}))
    require(step, "the steps end before every case is covered")
    place = f"step {number} ({step['rule']})"
    tick(1)
    graph = _simplify(graph, tick)

    def then(smaller: Graph) -> int:
        return _follow(smaller, steps, precision, tick)

    if step["rule"] == "branch":
        state = step["state"]
        require(0 <= state < graph.sink, f"{place}: no such state")
        including = then(graph._replace(terminals=graph.terminals | {state}))
        excluding = then(_keep(graph, graph.tail != state))
        return min(including, excluding)
    if step["rule"] == "split":
        return sum([then(part) for part in _split(graph, step["parts"], place)])

    total, slack = _charge(graph, step, precision, place, tick)
    if step["rule"] == "bound":
        is_stranded = not graph.terminals <= set(graph.tail.tolist())
        return _NO_TREE if is_stranded else -(-total // precision)
    spare = (step["cutoff"] - 1) * precision - total
    return min(step["cutoff"], then(_within_reach(graph, slack, spare, tick)))


def _keep(graph: Graph, arcs: NDArray[Any]) -> Graph:
    return graph._replace(tail=graph.tail[arcs], head=graph.head[arcs], cost=graph.cost[arcs])


def _within_reach(graph: Graph, length: Ints, spare: int, tick: Tick) -> Graph:
    """The arcs on a path from a terminal to the sink that is no longer than `spare`."""
    states, ends = np.unique(np.append(graph.tail, graph.head), return_inverse=True)
    tail, head = ends.reshape(2, -1)
    # Any length past `spare` is as good as infinite, which keeps the sums small.
    far = max(spare, 0) + 1
    kind = np.int64 if far < 1 << 61 else object
    length = np.minimum(length.astype(kind), far)

    def distances(sources: list[int], start: Ints, end: Ints) -> Ints:
        distance = np.full(len(states), far, kind)
        distance[is_new := np.isin(states, sources)] = 0
        while len(arcs := np.flatnonzero(is_new[start])):
            tick(0)
            before = distance.copy()
            np.minimum.at(distance, end[arcs], before[start[arcs]] + length[arcs])
            is_new = distance < before
        return distance

    below, above = distances(list(graph.terminals), tail, head), distances([graph.sink], head, tail)
    return _keep(graph, below[tail] + length + above[head] <= spare)


def _simplify(graph: Graph, tick: Tick) -> Graph:
    """Terminals stand for the sink; a state's cheapest arc to it beats all that cost as much."""
    head = np.where(np.isin(graph.head, list(graph.terminals)), graph.sink, graph.head)
    exits, state = np.flatnonzero(head == graph.sink), np.searchsorted(graph.tail, graph.tail)
    cheapest = np.full(len(head), np.iinfo(np.int64).max)
    np.minimum.at(cheapest, state[exits], graph.cost[exits])
    is_kept = graph.cost < cheapest[state]
    exits = exits[graph.cost[exits] == cheapest[state[exits]]]
    is_kept[exits[np.diff(state[exits], prepend=-1) > 0]] = True
    graph = _keep(graph._replace(head=head), is_kept)
    return _within_reach(graph, np.zeros_like(graph.cost), 0, tick)


def _split(graph: Graph, parts: list[list[int]], place: str) -> Iterator[Graph]:
    listed = sorted(terminal for part in parts for terminal in part)
    require(listed == sorted(graph.terminals), f"{place}: the parts must hold each terminal once")
    part_of = {terminal: number for number, part in enumerate(parts) for terminal in part}
    arcs: list[list[int]] = [[] for _ in parts]
    for arc, (tail, head) in enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True)):
        arcs[part_of[tail]].append(arc)
        is_apart = head == graph.sink or part_of.setdefault(head, part_of[tail]) == part_of[tail]
        require(is_apart, f"{place}: two parts share a state")
    for part, own in zip(parts, arcs, strict=True):
        yield _keep(graph, np.array(own, np.int64))._replace(terminals=frozenset(part))


def _charge(
    graph: Graph, step: dict[str, Any], precision: int, place: str, tick: Tick
) -> tuple[int, Ints]:
    """The sum of the terminals' own potentials, and what the shares leave of each arc's cost.

    A terminal's share of an arc is the drop in its potential along it, or zero if it rises.
    """
    owner, state, value = (
        np.array(step[key], np.int64) for key in ("terminals", "states", "values")
    )
    require(len(owner) == len(state) == len(value), f"{place}: its three lists differ in length")
    require(set(step["terminals"]) <= graph.terminals, f"{place}: a potential of no terminal")
    require(((state >= 0) & (state < graph.sink)).all(), f"{place}: a potential at no state")
    require((value >= 0).all(), f"{place}: a potential is negative")
    key = state * graph.sink + owner
    require((np.diff(key) > 0).all(), f"{place}: potentials must rise by state, then by terminal")

    # Pair each arc with each potential at its tail, and look up the same terminal at its head.
    first = np.searchsorted(state, graph.tail)
    counts = np.searchsorted(state, graph.tail, side="right") - first
    slack = graph.cost * precision
    for arcs in np.array_split(np.arange(len(slack)), counts.sum() // thresholds.PAIRS_AT_ONCE + 1):
        tick(0)
        arc = np.repeat(arcs, counts[arcs])
        below = first[arc] + np.arange(len(arc)) - np.searchsorted(arc, arc)
        wanted = graph.head[arc] * graph.sink + owner[below]
        above = np.searchsorted(key[:-1], wanted)
        drop = value[below] - np.where(key[above] == wanted, value[above], 0)
        np.subtract.at(slack, arc, np.maximum(drop, 0))
    total = sum(value[owner == state].tolist())
    if step.get("cuts"):
        added, shares = cuts.charge(graph, step["cuts"], place)
        total, slack = total + added, slack - shares
    require((slack >= 0).all(), f"{place}: the shares of an arc exceed its cost")
    return total, slack
