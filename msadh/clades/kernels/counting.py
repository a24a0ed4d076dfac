"""Read the clades off sampled trees, and put compatible ones together into one tree.

A set of taxa is a stretch of an array of members, given by its start and size.
"""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from msadh.clades.kernels.forks import IndexTable
from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.matrix import Indices, Ints, Reals, RealTable, Rows, Words

Trees = Annotated[NDArray[np.int32], "int32", 3]


@kernel
def order_forks(children: IndexTable, order: Ints) -> None:
    """List the forks, parents first."""
    num_taxa = len(children) + 1
    # Every node but the top is a child once.
    order[0], size = (2 * num_taxa - 1) * (num_taxa - 1), 1
    for fork in range(num_taxa - 1):
        order[0] -= children[fork, 0] + children[fork, 1]
    for i in range(num_taxa - 1):
        for child in children[order[i] - num_taxa]:
            if child >= num_taxa:
                order[size] = child
                size += 1


@kernel
def lay_out(
    trees: Trees,
    taxon_keys: Words,
    members: Indices,
    starts: IndexTable,
    sizes: IndexTable,
    sisters: IndexTable,
    keys: Rows,
) -> None:
    """For each tree: each node's stretch, each taxon's sister, and each fork's sum of keys.

    A fork's stretch starts with its larger side.
    """
    num_taxa = len(taxon_keys)
    order = np.empty(num_taxa - 1, np.int64)
    for tree in range(len(trees)):
        start, size, key = starts[tree], sizes[tree], keys[tree]
        order_forks(trees[tree], order)
        for fork in order[::-1]:
            size[fork] = key[fork - num_taxa] = 0
            for side in range(2):
                child = trees[tree, fork - num_taxa, side]
                if child < num_taxa:
                    size[child], sisters[tree, child] = 1, trees[tree, fork - num_taxa, 1 - side]
                size[fork] += size[child]
                is_taxon = child < num_taxa
                key[fork - num_taxa] += taxon_keys[child] if is_taxon else key[child - num_taxa]
        start[order[0]] = tree * num_taxa
        for fork in order:
            left, right = trees[tree, fork - num_taxa, 0], trees[tree, fork - num_taxa, 1]
            if size[left] < size[right]:
                left, right = right, left
            start[left], start[right] = start[fork], start[fork] + size[left]
        for taxon in range(num_taxa):
            members[start[taxon]] = taxon


@helper
def _try_clade(parent: Ints, size: Ints, filled: Ints, tops: Ints, taxa: Indices, new: int) -> bool:
    """A clade fits if the largest nodes within it are siblings, and not one alone."""
    num_tops = 0
    for node in taxa:
        # `tops` takes every node within the clade, each after its children.
        while True:
            tops[num_tops] = node
            num_tops += 1
            filled[parent[node]] += size[node]
            node = parent[node]
            if filled[node] < size[node]:
                break
    above, fits = parent[tops[num_tops - 1]], size[tops[num_tops - 1]] < len(taxa)
    fits &= filled[above] == len(taxa)
    for node in tops[:num_tops]:
        filled[parent[node]] = 0
        if fits and parent[node] == above:
            parent[node] = new
    if fits:
        parent[new], size[new] = above, len(taxa)
    return fits


@kernel
def add_clades(
    parent: Ints, size: Ints, num_nodes: int, members: Indices, starts: Indices, sizes: Indices
) -> int:
    """Add each clade that fits the tree so far, until it is binary. Gives the number of nodes."""
    filled, tops = np.zeros(len(parent), np.int64), np.empty(len(parent), np.int64)
    for i in range(len(starts)):
        if num_nodes == len(parent):
            break
        taxa = members[starts[i] : starts[i] + sizes[i]]
        num_nodes += _try_clade(parent, size, filled, tops, taxa, num_nodes)
    return num_nodes


@helper
def _lowest_holder(path: Ints, depth: int, first: Ints, size: Ints, position: int) -> int:
    """The first of these nested clades that holds the taxon at a position."""
    low, high = 0, depth - 1
    while low < high:
        middle = (low + high) // 2
        if 0 <= position - first[path[middle]] < size[path[middle]]:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def place_taxa(
    members: Indices,
    starts: IndexTable,
    sizes: IndexTable,
    shares: RealTable,
    parent: Ints,
    first: Ints,
    size: Ints,
    share_held: float,
    firmness: Reals,
    ranges: Ints,
) -> None:
    """From each taxon's possible sisters, and a tree whose clades are stretches of its taxa.

    Firmness is the mean cosine between two draws of the sister. The range is the size of the
    smallest clade around the taxon that holds `share_held` of the sister, on average.
    """
    num_taxa = len(firmness)
    overlap, path = np.zeros(num_taxa), np.empty(num_taxa, np.int64)
    held = np.zeros(num_taxa)
    for taxon in range(num_taxa):
        depth, node = 0, parent[taxon]
        while node >= 0:
            path[depth], held[depth] = node, 0.0
            depth, node = depth + 1, parent[node]
        for i in range(starts.shape[1]):
            share, count = shares[taxon, i], sizes[taxon, i]
            for at in range(starts[taxon, i], starts[taxon, i] + count * (share > 0)):
                overlap[members[at]] += share / math.sqrt(count)
                held[_lowest_holder(path, depth, first, size, first[members[at]])] += share / count
        firmness[taxon] = 0.0
        for i in range(starts.shape[1]):
            count = sizes[taxon, i] * (shares[taxon, i] > 0)
            for at in range(starts[taxon, i], starts[taxon, i] + count):
                firmness[taxon] += overlap[members[at]] ** 2
                overlap[members[at]] = 0.0
        level, total = 0, held[0]
        while total < share_held and level < depth - 1:
            level += 1
            total += held[level]
        ranges[taxon] = size[path[level]]
