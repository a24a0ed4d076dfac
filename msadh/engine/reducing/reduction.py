"""Shrink a matrix without changing what is left to decide: see docs/internals/engine.md.

A row goes if another completes it, as it can then sit beside that one for free. A column goes if
every tree gains it just once, and equal columns merge. Each can expose more of the other.
"""

from dataclasses import dataclass
from functools import partial, reduce
from operator import and_

import numpy as np

from msadh.engine.control import Control
from msadh.engine.kernel_cache import ensure_compiled
from msadh.engine.matrix import BitMatrix, Ints, column_counts, group_equal, to_ints, transpose
from msadh.engine.topologies import sort_rows
from msadh.model import bits
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

_AT_ROOT = -1


@dataclass(frozen=True)
class Reduction:
    matrix: BitMatrix
    rows: Ints
    """For each row that is left, its number in the source."""
    column_of: Ints
    """For each column of the source, the column that it went into, or -1."""
    settled: int
    """The weight of the dropped columns that are gained exactly once."""
    layers: tuple[Ints, ...]
    """For each round, the row that stands for each row of the round before."""

    def lift(self, topology: Topology) -> Topology:
        """A topology for the source that costs `settled` more, at most."""
        for stand_in in reversed(self.layers):
            # One node under the root carries the columns that every row allows.
            topology = topology.under_new_root()
            parents, placement = topology.parents, topology.placement
            counts = np.bincount(stand_in[stand_in != _AT_ROOT], minlength=len(placement))
            shared = np.flatnonzero(counts > 1)
            forks = placement[shared]
            placement[shared] = len(parents) + np.arange(len(shared))
            topology = Topology(np.concatenate([parents, forks]), np.append(placement, 0)[stand_in])
        return topology


def keep_whole(matrix: BitMatrix) -> Reduction:
    """The least that the routes rely on: distinct rows, none empty, and positive weights."""
    counts = column_counts(matrix.must, matrix.width)
    is_kept = (matrix.weights > 0) & (counts > 0)
    matrix = matrix.with_columns(np.flatnonzero(is_kept))
    rows, stand_in = _choose_rows(matrix, None)
    column_of = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
    return Reduction(matrix.with_rows(rows), rows, column_of, 0, (stand_in,))


def reduce_matrix(matrix: BitMatrix, control: Control) -> Reduction:
    rows, columns = np.arange(matrix.num_rows), np.arange(matrix.width)
    width, settled, layers = matrix.width, 0, []
    while True:
        before = matrix.num_rows, matrix.width
        kept, stand_in = _choose_rows(matrix, control)
        matrix, rows = matrix.with_rows(kept), rows[kept]
        layers.append(stand_in)
        control.check()
        ones = column_counts(matrix.must, matrix.width)
        allowing = ones if matrix.is_complete else column_counts(matrix.allowed, matrix.width)
        is_open = (ones > 1) & (allowing < matrix.num_rows) & (matrix.weights > 0)
        if is_open.all():
            break
        settled += int(matrix.weights[~is_open & (ones > 0)].sum())
        matrix, columns = matrix.with_columns(np.flatnonzero(is_open)), columns[is_open]
        control.check()
        size = matrix.num_rows * matrix.width
        is_dear = size > search_sizes.LARGE_ENTRIES or len(layers) > search_sizes.MANY_ROUNDS
        if is_dear and size > 0.9 * before[0] * before[1]:
            kept, stand_in = _choose_rows(matrix, None)
            matrix, rows = matrix.with_rows(kept), rows[kept]
            layers.append(stand_in)
            break
    control.check()
    matrix, merged_into = _merge_columns(matrix)
    column_of = np.full(width, -1)
    column_of[columns] = merged_into
    return Reduction(matrix, rows, column_of, settled, tuple(layers))


def _choose_rows(matrix: BitMatrix, control: Control | None) -> tuple[Ints, Ints]:
    """The rows to keep, and each row's stand-in among them. Without a control, only equals go."""
    is_complete = matrix.is_complete
    first, kind = group_equal(
        matrix.must if is_complete else np.hstack([matrix.must, matrix.allowed])
    )
    seeks_completions = control is not None and not is_complete
    is_large = len(first) > search_sizes.PLAIN_COMPLETION_ROWS
    if seeks_completions and is_large:
        holders = transpose(matrix.must[first], matrix.width)
        order, _ = sort_rows(holders, len(first), search_sizes.SORTING_COLUMNS)
        first, kind = first[order], np.argsort(order)[kind]
    distinct = matrix.with_rows(first)
    has_ones = distinct.must.any(axis=1)
    completion = np.arange(len(first))
    if control is not None and seeks_completions:
        control.check()
        find = find_completions if is_large else find_completions_plainly
        find(distinct, np.flatnonzero(has_ones), completion, control)
        while (completion[completion] != completion).any():
            completion = completion[completion]
    is_kept = has_ones & (completion == np.arange(len(first)))
    number = np.where(is_kept, np.cumsum(is_kept) - 1, _AT_ROOT)
    return first[is_kept], number[completion][kind]


def find_completions_plainly(
    matrix: BitMatrix, rows: Ints, completion: Ints, control: Control
) -> None:
    """Point each of the rows at the first other row that completes it, if there is one."""
    must, allowed = to_ints(matrix.must), to_ints(matrix.allowed)
    holders = to_ints(transpose(matrix.must, matrix.width))
    for row in rows.tolist():
        control.check()
        others = reduce(and_, (holders[column] for column in bits.members(must[row]))) ^ 1 << row
        completing = (other for other in bits.members(others) if not allowed[other] & ~allowed[row])
        completion[row] = next(completing, row)


def find_completions(matrix: BitMatrix, rows: Ints, completion: Ints, control: Control) -> None:
    ensure_compiled(control)
    from msadh.engine.kernels import dominance

    control.phase = "reducing"
    holders = transpose(matrix.must, matrix.width)
    first_word = np.append(0, np.cumsum(np.count_nonzero(holders, axis=1)))
    index = dominance.Holders(holders, first_word, np.flatnonzero(holders) % holders.shape[1])
    control.check()
    find = partial(dominance.find_completions, matrix.must, matrix.allowed, index)
    parts = np.array_split(rows, control.threads)
    control.in_parallel([partial(find, part, completion, control.stop) for part in parts])
    control.check()


def _merge_columns(matrix: BitMatrix) -> tuple[BitMatrix, Ints]:
    """Equal columns become one. Light columns go first, which lets popcounts weigh most words."""
    halves = [matrix.must] if matrix.is_complete else [matrix.must, matrix.allowed]
    first, kind = group_equal(np.hstack([transpose(half, matrix.width) for half in halves]))
    weights = np.zeros(len(first), np.int64)
    np.add.at(weights, kind, matrix.weights)
    order = np.argsort(weights, kind="stable")
    merged = matrix.with_columns(first[order])
    return BitMatrix(merged.must, merged.allowed, weights[order]), np.argsort(order)[kind]
