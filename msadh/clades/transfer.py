"""Transfer support: how nearly the sampled trees have a clade.

This is the transfer bootstrap expectation of Lemoine et al. 2018, over any sample of trees. For a
clade of k taxa it is the mean of 1 - d / (k - 1), where d is the fewest taxa to add or remove to
make it a clade of a tree. A few wandering cells take a large clade's support, but not its transfer.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from msadh.clades.tally import Evidence, Keys, SupportedSets, Trees, evenly
from msadh.thresholds import clade_sizes


def of_sets(trees: Trees, members: NDArray[np.int32], sets: SupportedSets) -> NDArray[np.float64]:
    """The trees say how far a set is when it is no clade, and its support how often that is.

    So where the support is exact, only the smaller part of the figure is left to chance.
    """
    if not len(trees) or not len(sets.sizes):
        return sets.support.copy()
    most = max(clade_sizes.MOST_SAMPLED_TAXA // trees.shape[1], clade_sizes.SHORTEST_RUN)
    total, lacking = distances(evenly(trees, most), members, sets.starts, sets.sizes)
    when_lacking = np.maximum(total, 1) / np.maximum(lacking, 1)
    kept = 1 - when_lacking / (sets.sizes - 1)
    return (sets.support + (1 - sets.support) * kept).round(12).clip(sets.support, 1)


def of_set(evidence: Evidence, keys: Keys, taxa: Sequence[int]) -> float:
    """Of any taxa, whether or not the reported tree has them as a clade."""
    members = np.unique(np.array(taxa, np.int32))
    if len(members) in (0, 1, len(keys)):
        return float(len(members) > 0)
    support = evidence.tally.support_of(keys[members].sum(keepdims=True))
    sets = SupportedSets(np.zeros(1, np.int32), np.array([len(members)], np.int32), support)
    return float(of_sets(evidence.sampled, members, sets)[0])


def distances(
    trees: Trees, members: NDArray[np.int32], starts: NDArray[np.int32], sizes: NDArray[np.int32]
) -> NDArray[np.int64]:
    """For each set, the sum of its distances from the trees; and the number of them that lack it.

    This is quick on a tree's clades, if each starts where its largest child does.
    """
    from msadh.clades.kernels import nearness

    order, sums = np.lexsort((sizes, starts)), np.zeros((2, len(sizes)), np.int64)
    nearness.sum_distances(trees, members, starts[order], sizes[order], sums)
    return sums[:, np.argsort(order)]
