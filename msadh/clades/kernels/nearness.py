"""How near a set of taxa is to being a clade: the transfer distance of Lemoine et al. 2018.

It is the fewest taxa to add or remove. For a set A and a clade B that is |A| + |B| - 2 |A ∩ B|.
"""

import numpy as np

from msadh.clades.kernels.counting import Trees, order_forks
from msadh.engine.kernels.jit import kernel
from msadh.engine.matrix import Indices, Ints, IntTable, Reals


@kernel
def sum_distances(
    trees: Trees, members: Indices, starts: Indices, sizes: Indices, sums: IntTable
) -> None:
    """Add up each set's distances from the trees in row 0, and the trees that lack it in row 1.

    The sets come by start and then by size, so that each grows from the one before if it can.
    """
    num_taxa = trees.shape[1] + 1
    order = np.empty(num_taxa - 1, np.int64)
    # By node: its parent, its size, and that less twice its taxa in the set. The last is no node.
    table = np.ones((2 * num_taxa, 3), np.int32)
    parent, size, excess = table[:, 0], table[:, 1], table[:, 2]
    size[-1] = 2 * num_taxa
    for number in range(len(trees)):
        tree = trees[number]
        order_forks(tree, order)
        parent[order[0]] = len(table) - 1
        for fork in order[::-1]:
            left, right = tree[fork - num_taxa, 0], tree[fork - num_taxa, 1]
            parent[left] = parent[right] = fork
            size[fork] = excess[fork] = size[left] + size[right]
        last = -1
        while last + 1 < len(starts):
            first = last = last + 1
            while last + 1 < len(starts) and starts[last + 1] == starts[first]:
                last += 1
            # A clade of twice the size is further than a single taxon.
            at, least, too_large = starts[first], -1, 2 * sizes[last]
            for i in range(first, last + 1):
                while at < starts[i] + sizes[i]:
                    node, at = parent[members[at]], at + 1
                    while size[node] < too_large:
                        excess[node] -= 2
                        least, node = min(least, excess[node]), parent[node]
                sums[0, i] += sizes[i] + least
                sums[1, i] += sizes[i] + least > 0
            for taxon in members[starts[first] : at]:
                node = parent[taxon]
                while excess[node] < size[node] < too_large:
                    excess[node], node = size[node], parent[node]


@kernel
def add_nearest(
    parent: Ints,
    size: Ints,
    num_nodes: int,
    members: Indices,
    starts: Indices,
    sizes: Indices,
    margins: Reals,
) -> int:
    """For each set, add the nearest clade that fits the tree. Gives the number of nodes.

    That is made of those children of one node that lie mostly in the set. It must be nearer than
    all the tree's clades, by more than the set's margin.
    """
    inside, leaning = np.zeros(len(parent), np.int64), np.zeros(len(parent), np.int64)
    touched, is_touched = np.empty(len(parent), np.int64), np.zeros(len(parent), np.bool_)
    for i in range(len(starts)):
        count = 0
        for taxon in members[starts[i] : starts[i] + sizes[i]]:
            node, length, inside[taxon] = np.int64(taxon), 0, 1
            while node >= 0 and not is_touched[node]:
                node, length = parent[node], length + 1
            # Parents come first.
            node, count = np.int64(taxon), count + length
            for step in range(length):
                touched[count - 1 - step], is_touched[node], node = node, True, parent[node]
        host, best = touched[0], 0
        for node in touched[:count][::-1]:
            best = max(best, 2 * inside[node] - size[node])
            if leaning[node] > leaning[host]:
                host = node
            if parent[node] >= 0:
                inside[parent[node]] += inside[node]
                leaning[parent[node]] += max(2 * inside[node] - size[node], 0)
        if leaning[host] - best > margins[i]:
            parent[num_nodes], size[num_nodes] = host, 0
            for node in touched[:count]:
                if parent[node] == host and 2 * inside[node] > size[node]:
                    parent[node] = num_nodes
                    size[num_nodes] += size[node]
            num_nodes += 1
        for node in touched[:count]:
            inside[node], leaning[node], is_touched[node] = 0, 0, False
    return num_nodes
