"""Make topologies: a first one with no search, and to and from the kernels' binary form."""

import numpy as np

from msadh.engine.matrix import Ints, Matrix, column_counts, to_ints
from msadh.model.topology import Topology


def trie_topology(matrix: Matrix) -> Topology:
    """A first tree, with no search: rows share a path while their commonest characters agree."""
    rarest_first = np.argsort(column_counts(matrix.must, matrix.width), kind="stable")
    rows = to_ints(Matrix(matrix.must, matrix.must, matrix.weights).with_columns(rarest_first).must)
    order = sorted(range(len(rows)), key=rows.__getitem__)
    placement = [0] * len(rows)
    # A node's rows agree on all bits from its `agreed` upward.
    parents, agreed, path = [-1], [matrix.width + 1], [0]
    previous = None
    for row in order:
        if previous is not None:
            common = (rows[row] ^ rows[previous]).bit_length()
            below = None
            while agreed[path[-1]] < common:
                below = path.pop()
            if agreed[path[-1]] > common:
                parents.append(path[-1])
                agreed.append(common)
                path.append(len(parents) - 1)
                if below is None:
                    placement[previous] = path[-1]
                else:
                    parents[below] = path[-1]
        placement[row], previous = path[-1], row
    return renumber(np.array(parents), np.array(placement, np.int64), -np.array(agreed))


def renumber(parents: Ints, placement: Ints, depth: Ints) -> Topology:
    """Put parents first, given any number that grows on the way down from the root."""
    order = np.argsort(depth, kind="stable")
    number = np.full(len(parents) + 1, -1)
    number[order] = np.arange(len(order))
    return Topology(number[parents[order]], number[placement])
