"""A bound for any block: groups of columns, each solved exactly on a few of the rows."""

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.matrix import Ints, Matrix, column_counts, unpack
from msadh.engine.proof import Piece
from msadh.engine.subsets.recurrence import table_size, tabulate
from msadh.thresholds import graph_sizes


def block_bounds_route(block: Block, control: Control) -> Work[None]:
    """Find the number of groups that does best on few rows, then let the rows grow."""
    matrix = block.matrix
    # Not first: a block that the other routes settle at once should not wait for this one.
    yield 0.02 + 1e-4 * matrix.num_rows
    num_rows = min(graph_sizes.FEWEST_GROUP_ROWS, max(2, matrix.num_rows - 1))
    best_bound = best_groups = 0
    for num_groups in (1, 2, 4, 8, 16, 32, 64):
        bound = yield from _try(block, min(num_groups, matrix.width), num_rows, control)
        if bound <= best_bound:
            break
        best_bound, best_groups = bound, min(num_groups, matrix.width)
    while num_rows < min(graph_sizes.MOST_GROUP_ROWS, matrix.num_rows - graph_sizes.SPARE_ROWS):
        # The bound grows no faster than the number of rows.
        if best_bound * graph_sizes.MOST_GROUP_ROWS < block.bound * num_rows:
            return
        num_rows += 1
        best_bound = yield from _try(block, best_groups, num_rows, control)


def _try(block: Block, num_groups: int, num_rows: int, control: Control) -> Work[int]:
    if not control.has_room_for(table_size(num_rows)):
        raise MemoryError
    pieces = []
    for rows, columns in _choose_groups(block.matrix, num_groups, num_rows):
        control.phase = "block bounds"
        part = block.matrix.with_rows(rows).with_columns(columns)
        saved = yield from tabulate(part, control)
        optimum = int(column_counts(part.must, part.width) @ part.weights - saved[-1])
        pieces.append(Piece(rows, columns, optimum))
    before = block.bound
    bound = block.offer_bound(pieces)
    if block.bound > before:
        block.routes.add("block bounds")
    yield 1e-3 * num_groups + 5e-9 * num_rows * block.matrix.width * min(
        block.matrix.num_rows, graph_sizes.MOST_CANDIDATE_ROWS
    )
    return bound


def _choose_groups(matrix: Matrix, num_groups: int, num_rows: int) -> list[tuple[Ints, Ints]]:
    """Alternate: each group takes the rows that cost it most, each column the group it suits."""
    candidates = np.unique(
        np.linspace(0, matrix.num_rows - 1, graph_sizes.MOST_CANDIDATE_ROWS).astype(np.int64)
    )
    ones = unpack(matrix.must[candidates], matrix.width).astype(bool)
    zeros = unpack(matrix.allowed[candidates], matrix.width) == 0
    group_of = np.arange(matrix.width) % num_groups
    for _ in range(4):
        masks = [group_of == group for group in range(num_groups)]
        chosen = [_far_apart(ones[:, m], zeros[:, m], matrix.weights[m], num_rows) for m in masks]
        counts = np.array([[ones[rows].sum(axis=0), zeros[rows].sum(axis=0)] for rows in chosen])
        # About how often a column is gained on a random tree.
        gains = counts[:, 0] * (counts[:, 1] + 1) / (counts.sum(axis=1) + 1)
        group_of = gains.argmax(axis=0)
    groups = [
        (candidates[rows], np.flatnonzero((group_of == group) & ones[rows].any(axis=0)))
        for group, rows in enumerate(chosen)
    ]
    return [(rows, columns) for rows, columns in groups if len(columns)]


def _far_apart(ones: np.ndarray, zeros: np.ndarray, weights: Ints, count: int) -> Ints:
    """Greedily, the rows that disagree most with their nearest chosen row."""
    distance, chosen = ones @ weights * 2 + 1, []
    for _ in range(min(count, len(ones))):
        row = int(distance.argmax())
        chosen.append(row)
        differing = (
            ones[:, zeros[row]] @ weights[zeros[row]] + zeros[:, ones[row]] @ weights[ones[row]]
        )
        distance = np.minimum(distance, differing)
        distance[row] = -1
    return np.sort(chosen)
