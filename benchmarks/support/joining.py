"""Neighbour joining, from biotite, as lineage studies use it."""

import numpy as np

from msadh.clades.ways.sites import MISSING, SiteMatrix
from msadh.model.instance import Instance
from msadh.model.topology import Topology


def neighbour_joining(instance: Instance) -> Topology:
    """Rooted at an unedited outgroup.

    The distance is the mean, over the sites that both taxa have, of the edits between them: 1 from
    unedited to edited, and 2 between different edits.
    """
    from biotite.sequence.phylo import neighbor_joining

    entries = SiteMatrix.of(instance, blur=True).entries
    entries, root = np.vstack([entries, np.zeros_like(entries[:1])]), len(entries)
    distances = np.empty((root + 1, root + 1))
    for taxon, row in enumerate(entries):
        is_known = (entries != MISSING) & (row != MISSING)
        edits = ((entries > 0).astype(int) + (row > 0)) * (is_known & (entries != row))
        distances[taxon] = edits.sum(1) / np.maximum(is_known.sum(1), 1)
    outgroup = neighbor_joining(distances).leaves[root]
    parents, placement, waiting = [-1], [0] * root, [(outgroup.parent, outgroup, 0)]
    while waiting:
        node, previous, above = waiting.pop()
        if node.is_leaf():
            placement[node.index] = above
            continue
        around = [n for n in (node.parent, *node.children) if n is not None and n is not previous]
        waiting += [(neighbour, node, len(parents)) for neighbour in around]
        parents.append(above)
    return Topology.of(parents, placement)
