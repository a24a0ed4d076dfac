"""Split a matrix into groups of columns whose trees can be found apart and grafted together.

The groups are the connected components of a graph on the columns: the conflict graph on complete
data, and with unknowns the graph of columns that share a 1. docs/internals/engine.md shows that
their optima add up.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.matrix import BitMatrix, Ints, Rows, transpose, unpack
from msadh.model.topology import Topology


class Component(NamedTuple):
    rows: Ints
    """The rows that have one of the columns."""
    columns: Ints
    matrix: BitMatrix


def find_components(matrix: BitMatrix, control: Control) -> list[Component]:
    """Outer components come before those nested in them. A lone component is not listed."""
    holders = transpose(matrix.must, matrix.width)
    groups = _linked_columns(holders, matrix.is_complete, control)
    if len(groups) < 2:
        return []
    allowers = holders if matrix.is_complete else transpose(matrix.allowed, matrix.width)
    components = []
    for columns in groups:
        control.check()
        support = np.bitwise_or.reduce(holders[columns], keepdims=True)
        rows = np.flatnonzero(unpack(support, matrix.num_rows))
        must, allowed = (
            transpose(half[columns], matrix.num_rows)[rows] for half in (holders, allowers)
        )
        components.append(
            Component(rows, columns, BitMatrix(must, allowed, matrix.weights[columns]))
        )
    return sorted(components, key=lambda component: (-len(component.rows), len(component.columns)))


def _linked_columns(holders: Rows, is_complete: bool, control: Control) -> list[Ints]:
    """On complete data, columns that conflict are linked; otherwise, any that share a row."""
    sizes = np.bitwise_count(holders).sum(axis=1)
    unseen = np.arange(len(holders))
    groups = []
    while len(unseen):
        group, unseen = [unseen[0]], unseen[1:]
        for column in group:
            if not len(unseen):
                break
            control.check()
            words = np.flatnonzero(holders[column])
            common = np.bitwise_count(holders[np.ix_(unseen, words)] & holders[column, words]).sum(
                1
            )
            is_linked = common > 0
            if is_complete:
                is_linked &= common < np.minimum(sizes[unseen], sizes[column])
            group.extend(unseen[is_linked])
            unseen = unseen[~is_linked]
        groups.append(np.sort(group))
    return groups


def graft(num_rows: int, members: Sequence[Ints], topologies: Sequence[Topology]) -> Topology:
    """Hang each component's tree where its rows, all alike so far, hang at that point."""
    parents, size = [np.array([-1])], 1
    placement = np.zeros(num_rows, np.int64)
    for rows, topology in zip(members, topologies, strict=True):
        parents.append(np.concatenate([[placement[rows[0]]], topology.parents[1:] + size]))
        placement[rows] = topology.placement + size
        size += len(topology.parents)
    return Topology(np.concatenate(parents), placement)
