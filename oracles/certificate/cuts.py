"""Odd cuts, of version 2: every solution leaves each moat, and pays for leaving them in pairs."""

from typing import Any

import numpy as np

from . import limits
from .ancestors import Graph
from .errors import require
from .sets import Ints


def charge(graph: Graph, cuts: list[dict[str, Any]], place: str) -> tuple[int, Ints]:
    """What the cuts add to the total, and their shares of each arc."""
    moats = [moat for cut in cuts for moat in cut["moats"]]
    state = np.array([state for moat in moats for state in moat], np.int64)
    value = np.array([cut["value"] for cut in cuts], np.int64)
    are_rooted = all(moat and moat[0] in graph.terminals for moat in moats)
    require(are_rooted, f"{place}: a moat does not start with a terminal")
    require(((state >= 0) & (state < graph.sink)).all(), f"{place}: a moat holds no state")
    require((value >= 0).all(), f"{place}: a cut's value is negative")

    # A key stands for one state in one moat. Pair each key with the arcs out of its state.
    size = graph.sink + 1
    keys = np.unique(_owners([len(moat) for moat in moats]) * size + state)
    first = np.searchsorted(graph.tail, keys % size)
    counts = np.searchsorted(graph.tail, keys % size, side="right") - first
    limits.within(int(counts.sum()), limits.MAX_MOAT_ARCS, f"{place}: the arcs in moats")
    key = _owners(counts)
    moat, arc = keys[key] // size, first[key] + np.arange(len(key)) - np.searchsorted(key, key)
    does_leave = ~np.isin(moat * size + graph.head[arc], keys)

    cut = _owners([len(cut["moats"]) for cut in cuts])[moat]
    pairs, num_left = np.unique((arc * len(cuts) + cut)[does_leave], return_counts=True)
    shares = np.zeros_like(graph.cost)
    np.add.at(shares, pairs // len(cuts), value[pairs % len(cuts)] * ((num_left + 1) // 2))
    return sum(cut["value"] * ((len(cut["moats"]) + 1) // 2) for cut in cuts), shares


def _owners(counts: Ints | list[int]) -> Ints:
    """Each position, as many times as it counts."""
    return np.repeat(np.arange(len(counts)), np.array(counts, np.int64))
