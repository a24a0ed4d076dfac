"""Corollary 2 of arXiv:2110.02830: without conflicts, each character is gained once.

The sets of terminals that have each character are then nested or disjoint, and their nesting is
the tree. It takes O(|R| m) steps.
"""

from msadh.model import bits
from msadh.paper.conflicts import equal_columns
from msadh.paper.hypercube import Terminals, Tree


def solve(terminals: Terminals) -> Tree | None:
    """The tree of cost m, or None when two characters conflict."""
    tree: Tree = {}
    reached = [0] * len(terminals)
    columns = equal_columns(terminals)
    # Columns are nested or disjoint, so a larger one is gained before those inside it.
    for column in sorted(columns, key=int.bit_count, reverse=True):
        rows = bits.members(column)
        parent = reached[rows[0]]
        if any(reached[row] != parent for row in rows):
            return None
        vertex = parent | columns[column]
        tree[vertex] = parent
        for row in rows:
            reached[row] = vertex
    return tree
