"""Choose the reported tree's clades.

The greedy consensus takes clades in order of support, each if it fits. On many taxa that loses the
large clades, whose support is shared out among versions that differ by a few cells, and fills the
tree with guesses. So it is used only for the *likely* clades, and two steps of our own follow:

- A sampled clade is *stable* if it is much nearer to the sampled trees, by transfer distance, than
  to any clade chosen so far. It is trimmed to fit.
- One sampled tree, trimmed likewise, resolves the rest. Its clades stay only if they save a change.
"""

import math

import numpy as np
from numpy.typing import NDArray

from msadh.clades import transfer
from msadh.clades.consensus import Consensus
from msadh.clades.options import SupportOptions
from msadh.clades.tally import CladeTally, Evidence, Keys, TaxonSets, Trees, evenly
from msadh.model.instance import Instance
from msadh.thresholds import clade_sizes

LIKELY = 0.2
# With 2, a clade that is whole or one taxon off is stable just when most trees have it.
_MARGIN = 2.0


def choose(
    instance: Instance, options: SupportOptions, evidence: Evidence, keys: Keys
) -> Consensus:
    tree, least = Consensus.star(instance.num_taxa), options.min_support
    if evidence.facts.get("num_samples") == 0:
        pass
    elif options.tree is not None:
        tree = _at_least(Consensus.of(options.tree), options, evidence, keys)
    elif options.label == "support" and least >= LIKELY:
        tree.add_clades(evidence.tally, least)
    elif not options.binary:
        is_earned = _fill(tree, evidence, keys) | _saves(tree, evidence.corrected or instance)
        tree = _at_least(tree.keeping(is_earned), options, evidence, keys)
    if options.binary:
        _fill(tree, evidence, keys)
        tree.add_clades(evidence.tally, 0)
        tree.resolve(keys)
    return tree


def _at_least(
    tree: Consensus, options: SupportOptions, evidence: Evidence, keys: Keys
) -> Consensus:
    if not options.min_support:
        return tree
    values = tree.support(evidence.tally, keys)
    if options.label == "transfer":
        values = tree.transfer(evidence.sampled, values)
    return tree.keeping(values >= options.min_support)


def _fill(tree: Consensus, evidence: Evidence, keys: Keys) -> NDArray[np.bool_]:
    """Says by node whether it is likely or stable."""
    tree.add_clades(evidence.tally, LIKELY)
    if evidence.facts.get("exact") or not len(evidence.sampled):
        num_firm = tree.num_nodes
        tree.add_clades(evidence.tally, 0)
    else:
        _add_stable(tree, evidence, keys)
        num_firm = tree.num_nodes
        members, last = _unlikely(evidence.sampled[-1:], evidence.tally, keys)
        order = np.argsort(-last.sizes, kind="stable")
        tree.add_nearest(members, last.starts[order], last.sizes[order], np.zeros(len(order)))
    return np.arange(tree.num_nodes) < num_firm


def _add_stable(tree: Consensus, evidence: Evidence, keys: Keys) -> None:
    least, most = clade_sizes.LEAST_COMPARISONS, clade_sizes.MOST_COMPARISONS
    comparisons = int(np.clip(clade_sizes.COMPARED_TAXA // len(keys), least, most))
    sources = evenly(evidence.sampled, math.isqrt(comparisons // 4))
    judges = evenly(evidence.sampled[::-1], comparisons // len(sources))
    members, (starts, sizes, _) = _unlikely(sources, evidence.tally, keys)
    distance = transfer.distances(judges, members, starts, sizes)[0] / len(judges)
    hopeful = np.flatnonzero(_MARGIN * distance < sizes - 1)
    order = hopeful[np.argsort((distance / (sizes - 1))[hopeful], kind="stable")]
    # An unlikely clade is a taxon off nearly always, though the few judges may have it.
    tree.add_nearest(members, starts[order], sizes[order], _MARGIN * distance[order].clip(1))


def _unlikely(trees: Trees, tally: CladeTally, keys: Keys) -> tuple[NDArray[np.int32], TaxonSets]:
    """Of these trees' clades, with their members."""
    own = CladeTally.of_trees(trees, keys)
    is_unlikely = tally.support_of(own.keys) < LIKELY
    return own.members, TaxonSets(*(column[is_unlikely] for column in own.clades))


def _saves(tree: Consensus, instance: Instance) -> NDArray[np.bool_]:
    """By node: whether it is the last common ancestor of two or more taxa that share a gain.

    The tree costs the same without all the others.
    """
    blank, parent = [0] * (tree.num_nodes - tree.num_taxa), tree.parent.tolist()
    some, every = [*instance.must, *blank], [*instance.allowed, *[-1] * len(blank)]
    shared, top_down = [0] * tree.num_nodes, tree.top_down()
    for node in top_down[:0:-1]:
        above = parent[node]
        shared[above] |= some[above] & some[node]
        some[above] |= some[node]
        every[above] &= every[node]
    saves = np.zeros(tree.num_nodes, bool)
    for node in top_down[: len(blank)]:
        inherited = shared[parent[node]] if parent[node] >= 0 else 0
        shared[node] = shared[node] & every[node] | inherited
        saves[node] = shared[node] != inherited
    return saves
