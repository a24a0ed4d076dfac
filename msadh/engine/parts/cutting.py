"""Divide a tree's rows into parts, by cutting edges that gain much.

Rows on either side of a heavy edge are seldom alike, even with dropout, so few partners of the
ancestor graph lie in two parts. As in Kruskal's algorithm, the lightest edges are kept first, for
as long as the pieces that they join fit in a part. Small pieces then share one.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.matrix import BitMatrix, Ints, Rows, Words, unpack
from msadh.model.topology import Topology

# A smaller clade is never cut off.
_CLADES_PER_PART = 16


class TreePart(NamedTuple):
    rows: Ints
    anchors: Rows
    """The characters of each fork that one of its pieces hangs from."""


def cut_into_parts(matrix: BitMatrix, topology: Topology, most_rows: int) -> list[TreePart]:
    first, size = _spans(topology)
    parents, rows = topology.parents, np.argsort(first[topology.placement], kind="stable")
    # For each row, the lowest fork above it whose edge may be cut, or else the root.
    is_large = size * _CLADES_PER_PART >= most_rows
    fork = _tops(np.where(is_large, np.arange(len(size)), np.maximum(parents, 0)))
    fork_of = fork[topology.placement[rows]]
    labels = _labels(matrix, topology, rows, fork_of)
    forks = np.array(sorted(labels))
    depth = np.zeros(len(size), np.int64)
    depth[forks] = [unpack(labels[fork][None], matrix.width)[0] @ matrix.weights for fork in forks]

    top, held = np.arange(len(size)), np.bincount(fork_of, minlength=len(size))
    for fork in forks[1:][np.argsort((depth - depth[parents])[forks[1:]], kind="stable")]:
        above = parents[fork]
        while top[above] != above:
            above = top[above]
        if held[above] + held[fork] <= most_rows:
            top[fork], held[above] = above, held[above] + held[fork]
    top_of = _tops(top)[fork_of]
    order = np.lexsort((top_of, first[top_of]))
    rows, top_of = rows[order], top_of[order]

    parts, start, borders = [], 0, np.flatnonzero(np.diff(top_of, prepend=-1, append=-1))
    while start < len(rows):
        end = int(borders[np.searchsorted(borders, start + most_rows, "right") - 1])
        # Only a very wide polytomy has to be cut anywhere.
        end = end if end > start else start + most_rows
        anchors = np.unique([labels[max(parents[t], 0)] for t in set(top_of[start:end])], axis=0)
        parts.append(TreePart(rows[start:end], anchors[anchors.any(axis=1)]))
        start = end
    return parts


def _tops(above: Ints) -> Ints:
    """Where each node ends up if it follows these pointers."""
    while (above[above] != above).any():
        above = above[above]
    return above


def _labels(matrix: BitMatrix, topology: Topology, rows: Ints, fork_of: Ints) -> dict[int, Words]:
    """What all rows below each of the forks allow."""
    starts, labels = np.flatnonzero(np.diff(fork_of, prepend=-1)), dict[int, Words]()
    for fork, run in zip(fork_of[starts].tolist(), np.split(rows, starts[1:]), strict=True):
        allowed = np.bitwise_and.reduce(matrix.allowed[run])
        while fork >= 0 and (fork not in labels or (labels[fork] & ~allowed).any()):
            labels[fork] = labels.get(fork, allowed) & allowed
            fork = int(topology.parents[fork])
    return labels


def _spans(topology: Topology) -> tuple[Ints, Ints]:
    """For each node, where its clade starts in depth-first order, and how many rows it has."""
    parents = topology.parents.tolist()
    own = np.bincount(topology.placement, minlength=len(parents)).tolist()
    size, first = own.copy(), [0] * len(parents)
    for node in range(len(parents) - 1, 0, -1):
        size[parents[node]] += size[node]
    for node, parent in enumerate(parents[1:], 1):
        first[node] = first[parent] + own[parent]
        own[parent] += size[node]
    return np.array(first), np.array(size)


def restricted(topology: Topology, rows: Ints) -> Topology:
    """The tree of some rows, with only the nodes above them."""
    is_kept = np.zeros(len(topology.parents), bool)
    is_kept[0], nodes = True, topology.placement[rows]
    while len(nodes := nodes[~is_kept[nodes]]):
        is_kept[nodes] = True
        nodes = np.unique(topology.parents[nodes])
    kept = np.flatnonzero(is_kept)
    parents = np.append(-1, np.searchsorted(kept, topology.parents[kept[1:]]))
    return Topology(parents, np.searchsorted(kept, topology.placement[rows]))
