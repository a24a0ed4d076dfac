"""A first tree that needs no search: the trie of the rows.

Sorted by their commonest characters, rows that agree on a prefix share a path. On a perfect
phylogeny that is the optimum; otherwise it only stands in until the search has a tree.
"""

import numpy as np

from msadh.engine.matrix import BitMatrix, Ints, Rows, as_strings, transpose
from msadh.model.topology import Topology


def sort_rows(holders: Rows, num_rows: int, most_columns: int) -> tuple[Ints, Rows]:
    """An order of the rows by their commonest columns, and those columns, the commonest last."""
    counts = np.bitwise_count(holders).sum(axis=1, dtype=np.int64)
    return sort_by_columns(holders[np.argsort(counts, kind="stable")[-most_columns:]], num_rows)


def sort_by_columns(holders: Rows, num_rows: int) -> tuple[Ints, Rows]:
    """An order of the rows in which the last column counts most, and the rows."""
    keys = transpose(holders, num_rows)
    return np.argsort(as_strings(keys[:, ::-1].byteswap()), kind="stable"), keys


def trie_topology(matrix: BitMatrix) -> Topology:
    """Rows share a path while their commonest characters agree."""
    order, keys = sort_rows(transpose(matrix.must, matrix.width), matrix.num_rows, matrix.width)
    # A node's rows agree on all bits from its `agreed` upward.
    parents, agreed, path = [-1], [matrix.width + 1], [0]
    hung_from = [0] * min(1, matrix.num_rows)
    for common in _bit_lengths(keys[order[1:]] ^ keys[order[:-1]]).tolist():
        below = None
        while agreed[path[-1]] < common:
            below = path.pop()
        if agreed[path[-1]] > common:
            parents.append(path[-1])
            agreed.append(common)
            path.append(len(parents) - 1)
            if below is None:
                hung_from[-1] = path[-1]
            else:
                parents[below] = path[-1]
        hung_from.append(path[-1])
    placement = np.zeros(matrix.num_rows, np.int64)
    placement[order] = hung_from
    return renumber(np.array(parents), placement, -np.array(agreed))


def _bit_lengths(rows: Rows) -> Ints:
    last = rows.shape[1] - 1 - (rows[:, ::-1] != 0).argmax(axis=1)
    top = rows[np.arange(len(rows)), last]
    for shift in (1, 2, 4, 8, 16, 32):
        top |= top >> shift
    return np.where(top > 0, 64 * last + np.bitwise_count(top), 0)


def renumber(parents: Ints, placement: Ints, depth: Ints) -> Topology:
    """Put parents first, given any number that grows on the way down from the root."""
    order = np.argsort(depth, kind="stable")
    number = np.full(len(parents) + 1, -1)
    number[order] = np.arange(len(order))
    return Topology(number[parents[order]], number[placement])
