"""The exact route for few rows: the most that a tree on each set of rows can save.

This is the Dreyfus-Wagner recurrence (Dreyfus and Wagner 1971) with no vertex in its table, as a
clade's best label follows from its rows. It takes 3^n / 2 steps for n rows.
"""

from functools import partial, reduce
from operator import and_, or_

import numpy as np
from numpy.typing import NDArray

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.kernel_cache import are_kernels_loaded, ensure_compiled
from msadh.engine.matrix import BitMatrix, Ints, Rows, to_ints, unpack
from msadh.model import bits
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes


def table_size(num_rows: int) -> int:
    """Bytes for the table, and for reading a tree out of it."""
    return 24 << num_rows


def recurrence_route(block: Block, control: Control) -> Work[None]:
    matrix = block.matrix
    block.routes.add("recurrence")
    saved = yield from tabulate(matrix, control)
    optimum = block.star_cost - int(saved[-1])
    block.offer_tree(_read_tree(matrix, saved), optimum)
    block.offer_whole_bound(optimum)


def tabulate(matrix: BitMatrix, control: Control) -> Work[Ints]:
    plain_rows = search_sizes.PLAIN_COMPLETE_ROWS if matrix.is_complete else search_sizes.PLAIN_ROWS
    if matrix.num_rows <= (search_sizes.LOW_ROWS if are_kernels_loaded() else plain_rows):
        return tabulate_plainly(matrix)
    return (yield from tabulate_in_blocks(matrix, control, search_sizes.LOW_ROWS))


def tabulate_plainly(matrix: BitMatrix) -> Ints:
    """In numpy, a size of set at a time. The time hardly depends on the number of columns."""
    num_rows, is_complete = matrix.num_rows, matrix.is_complete
    ones, allowed = (unpack(half, matrix.width) for half in (matrix.must, matrix.allowed))
    # Digit i of an index into `held` demands of row i: 0 nothing, 1 no 0, 2 an unknown.
    base = 2 if is_complete else 3
    places = base ** np.arange(num_rows)
    held = _weights_at_least(2 * allowed - ones, matrix.weights, base)
    index = _unions(places)

    saved = np.zeros(1 << num_rows, np.int64)
    sizes = np.bitwise_count(np.arange(len(saved)))
    for size in range(2, num_rows + 1):
        of_size = np.flatnonzero(sizes == size)
        step = max(1, search_sizes.SPLITS_AT_ONCE >> size - 1)
        members = 1 << np.nonzero(of_size[:, None] >> np.arange(num_rows) & 1)[1].reshape(-1, size)
        for first in range(0, len(of_size), step):
            sets = of_size[first : first + step]
            one = _unions(members[first : first + step, 1:].T)[1:]
            other = sets - one
            below, whole = saved.take(one) + saved.take(other), index[sets]
            if is_complete:
                saved[sets] = below.max(axis=0) + held[whole]
            else:
                # A fork saves what both sides allow, less what is unknown all through a side.
                below -= held.take(whole + index.take(one)) + held.take(whole + index.take(other))
                saved[sets] = below.max(axis=0) + held[whole] + held[2 * whole]
    return saved


def _weights_at_least(digits: NDArray[np.uint8], weights: Ints, base: int) -> Ints:
    """For each number in the base, the weight of the columns whose digits are all as high."""
    places = base ** np.arange(len(digits))
    table = np.zeros(base ** len(digits), np.int64)
    np.add.at(table, places @ digits, weights)
    for place in places.tolist():
        by_digit = table.reshape(-1, base, place)
        for digit in range(base - 1, 0, -1):
            by_digit[:, digit - 1] += by_digit[:, digit]
    return table


def _unions(items: Ints) -> Ints:
    """The sum of every subset of the items, along the first axis."""
    sums = np.zeros((1 << len(items), *items.shape[1:]), np.int64)
    for number, item in enumerate(items):
        np.add(sums[: 1 << number], item, out=sums[1 << number : 2 << number])
    return sums


def tabulate_in_blocks(matrix: BitMatrix, control: Control, low_rows: int) -> Work[Ints]:
    ensure_compiled(control)
    from msadh.engine.kernels import subsets
    from msadh.engine.kernels.weighing import WordWeights

    low, high = slice(low_rows), slice(low_rows, None)
    is_complete = matrix.is_complete
    halves = subsets.Halves(*_merges(matrix, high), *_merges(matrix, low), is_complete)
    ones, allowed = (unpack(half, matrix.width) for half in (matrix.must, matrix.allowed))
    saved = _weights_at_least(allowed, matrix.weights, 2).reshape(len(halves.high_ones), -1)
    if not is_complete:
        saved -= _weights_at_least(allowed - ones, matrix.weights, 2).reshape(saved.shape)
    fill = partial(subsets.fill_blocks, halves, WordWeights.of(matrix.weights), saved)
    sizes = np.bitwise_count(np.arange(len(saved)))
    for size in range(int(sizes[-1]) + 1):
        control.phase = "recurrence"
        blocks = np.flatnonzero(sizes == size)
        task = partial(fill, blocks, np.zeros(1, np.int64), control.stop)
        control.in_parallel([task] * control.threads)
        control.check()
        splits = len(blocks) * 3**low_rows << size >> 1
        yield splits * (3e-10 if is_complete else 1e-9) / control.threads
    return saved.ravel()


def _merges(matrix: BitMatrix, rows: slice) -> tuple[Rows, Rows]:
    ones = np.zeros((1, matrix.must.shape[1]), np.uint64)
    allowed = ~ones
    for must_row, allowed_row in zip(matrix.must[rows], matrix.allowed[rows], strict=True):
        ones, allowed = (
            np.vstack([ones, ones | must_row]),
            np.vstack([allowed, allowed & allowed_row]),
        )
    return ones, allowed


def _read_tree(matrix: BitMatrix, saved: Ints) -> Topology:
    must, allowed = to_ints(matrix.must), to_ints(matrix.allowed)

    def must_of(rows: int) -> int:
        members = bits.members(rows)
        ones = reduce(or_, (must[row] for row in members))
        return reduce(and_, (allowed[row] for row in members), ones)

    def weigh(columns: int) -> int:
        return int(matrix.weights[bits.members(columns)].sum())

    parents, placement = [-1], [0] * matrix.num_rows
    pending = [(len(saved) - 1, 0)]
    while pending:
        rows, parent = pending.pop()
        if rows.bit_count() == 1:
            placement[rows.bit_length() - 1] = parent
            continue
        sides = _unions(1 << np.array(bits.members(rows)[1:]))[1:]
        needed = saved[rows] - saved[sides] - saved[rows - sides]
        is_possible = needed <= weigh(must_of(rows))
        side = next(
            side
            for side, saving in zip(sides[is_possible].tolist(), needed[is_possible], strict=True)
            if weigh(must_of(side) & must_of(rows - side)) == saving
        )
        parents.append(parent)
        pending += [(side, len(parents) - 1), (rows - side, len(parents) - 1)]
    return Topology.of(parents, placement)
