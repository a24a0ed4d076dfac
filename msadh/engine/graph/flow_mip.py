"""Find a tree by a flow MIP on the few arcs that the fractional tree uses.

It only proposes trees. Its bounds rest on floating point, and are never read.
"""

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.graph.digraph import Digraph
from msadh.engine.graph.flow_model import solve_whole
from msadh.engine.graph.lanes import all_slots, lay_out
from msadh.engine.matrix import Ints, Reals
from msadh.thresholds import graph_sizes

_USED = 0.03


def best_tree_on_support(graph: Digraph, usage: Reals, control: Control) -> Work[Ints | None]:
    """The arcs of a tree, numbered as in the whole graph."""
    # Taking the fully used states as given cuts the support into small parts.
    is_used = np.bincount(graph.tail, usage, graph.sink + 1) > 1 - _USED
    support = graph.simplify(usage > _USED, graph.is_terminal | is_used)
    if support is None:
        return None
    trees = []
    for part in support.parts():
        control.phase = "flow MIP"
        guide = usage[np.searchsorted(graph.arc_ids, part.arc_ids)]
        keys = all_slots(part, graph_sizes.MOST_MIP_LANES) if len(part.tail) > part.sink else None
        if keys is not None:
            solved = solve_whole(lay_out(part, keys, control), control)
            guide = guide if solved is None else solved
            yield 0.01
        # Arc variables are only a guide: a free arc may be switched on with no flow through it.
        trees.append(part.arc_ids[part.round(guide)])
    return np.concatenate(trees)
