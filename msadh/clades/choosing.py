"""Choose the reported tree's clades.

The greedy consensus takes clades in order of support, each if it fits. On many taxa that loses the
large clades, whose support is shared out among versions that differ by a few cells, and fills the
tree with guesses. So it is used only for the *likely* clades, and two steps of our own follow:

- A sampled clade is *stable* if it is much nearer to the sampled trees, by transfer distance, than
  to any clade chosen so far. It is trimmed to fit.
- What is left is resolved only where that saves a change: see `grouping`.
"""

import math

import numpy as np

from msadh.clades import transfer
from msadh.clades.consensus import Consensus
from msadh.clades.grouping import group_shared_edits, set_wrong_calls_apart
from msadh.clades.options import SupportOptions
from msadh.clades.tally import CladeTally, Evidence, Keys, evenly
from msadh.model.instance import Instance
from msadh.thresholds import clade_sizes

LIKELY = 0.2
# With 2, a clade that is whole or one taxon off is stable just when most trees have it.
_MARGIN = 2.0


def choose(
    instance: Instance, options: SupportOptions, evidence: Evidence, keys: Keys
) -> Consensus:
    tree, has_trees = Consensus.star(instance.num_taxa), len(evidence.sampled) > 0
    if has_trees and options.tree is not None:
        tree = _at_least(Consensus.of(options.tree), options, evidence, keys)
        if options.binary:
            _fill(tree, instance, evidence, keys)
    elif options.label == "support" and options.min_support >= LIKELY and not options.binary:
        tree.add_clades(evidence.tally, options.min_support)
    elif has_trees:
        _fill(tree, instance, evidence, keys)
        tree = tree if options.binary else _at_least(tree, options, evidence, keys)
    if options.binary:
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


def _fill(tree: Consensus, instance: Instance, evidence: Evidence, keys: Keys) -> None:
    tree.add_clades(evidence.tally, LIKELY)
    # Where support is exact the taxa are few, and the tree should owe nothing to drawn trees.
    if not evidence.facts.get("exact"):
        _add_stable(tree, evidence, keys)
    group_shared_edits(tree, evidence.corrected or instance)
    if evidence.corrected is not None:
        set_wrong_calls_apart(tree, instance, evidence.corrected)


def _add_stable(tree: Consensus, evidence: Evidence, keys: Keys) -> None:
    least, most = clade_sizes.LEAST_COMPARISONS, clade_sizes.MOST_COMPARISONS
    comparisons = int(np.clip(clade_sizes.COMPARED_TAXA // len(keys), least, most))
    sources = evenly(evidence.sampled, math.isqrt(comparisons // 4))
    judges = evenly(evidence.sampled[::-1], comparisons // len(sources))
    found = CladeTally.of_trees(sources, keys)
    is_unlikely, members = evidence.tally.support_of(found.keys) < LIKELY, found.members
    starts, sizes = found.clades.starts[is_unlikely], found.clades.sizes[is_unlikely]
    distance = transfer.distances(judges, members, starts, sizes)[0] / len(judges)
    hopeful = np.flatnonzero(_MARGIN * distance < sizes - 1)
    order = hopeful[np.argsort((distance / (sizes - 1))[hopeful], kind="stable")]
    # An unlikely clade is a taxon off nearly always, though the few judges may have it.
    tree.add_nearest(members, starts[order], sizes[order], _MARGIN * distance[order].clip(1))
