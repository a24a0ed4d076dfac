"""Put the nodes of a topology in the order in which a tree is written and drawn."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from msadh.model.topology import Topology


def lay_out(tree: Topology) -> NDArray[np.int64]:
    """Three rows, by node in preorder: its parent, its node in `tree`, and its taxon or -1.

    Each node of `tree` gives an ancestor if it forks, then its taxa, then its children from the
    smallest clade to the largest.
    """
    ups, placement, parents = tree.parents, tree.placement, tree.parents.tolist()
    size = len(parents)
    residents = np.bincount(placement, minlength=size)
    num_taxa = np.array(summed_upward(residents.tolist(), parents))
    # A branch that reaches no taxon would be a leaf with no name.
    children = np.flatnonzero(num_taxa[1:]) + 1
    children = children[np.lexsort((num_taxa[children], ups[children]))]
    forks = residents + np.bincount(ups[children], minlength=size) > 1
    forks[0] = True
    own = forks + residents
    offsets = np.zeros(size, np.int64)
    total = np.array(summed_upward(own.tolist(), parents))
    offsets[children] = own[ups[children]] + _sums_before(total[children], ups[children])
    starts, holders = offsets.tolist(), [0] * size
    for node, (up, is_fork) in islice(
        enumerate(zip(parents, forks.tolist(), strict=True)), 1, None
    ):
        starts[node] += starts[up]
        holders[node] = starts[node] if is_fork else holders[up]
    start, holder = np.array(starts, np.int64), np.array(holders, np.int64)

    layout = np.full((3, total[0]), -1, np.int64)
    ancestors = np.flatnonzero(forks)
    layout[0, start[ancestors[1:]]] = holder[ups[ancestors[1:]]]
    layout[1, start[ancestors]] = ancestors
    rows = np.argsort(placement, kind="stable")
    homes = placement[rows]
    leaves = start[homes] + forks[homes] + _sums_before(np.ones_like(homes), homes)
    layout[:, leaves] = holder[homes], homes, rows
    return layout


def summed_upward(values: list[int], parents: Sequence[int]) -> list[int]:
    """Add each node's value to those of all its ancestors, in place."""
    for node in range(len(values) - 1, 0, -1):
        values[parents[node]] += values[node]
    return values


def _sums_before(values: NDArray[np.int64], groups: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each value, the sum of the earlier ones in its group. `groups` is sorted."""
    before = np.cumsum(values) - values
    return before - before[np.searchsorted(groups, groups)]
