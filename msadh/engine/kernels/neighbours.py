"""Find the states that might be cheap to merge with, 512 at a time.

The index has a row for each character and a bit for each state, set when the state allows the
character. Adding up the complements of these rows in bit-sliced counters gives a rounded-down
price of merging. The summary is an index of the index's words, each taken as one state that allows
whatever any of its 64 does. As alike states are stored together, it rules out some words unread.
"""

from typing import Any, NamedTuple

import numpy as np

from msadh.engine.kernels.jit import helper, kernel, lowest_bit
from msadh.engine.kernels.vectors import WIDTH, any_bit, load, spread, store
from msadh.engine.kernels.weighing import ONE, ZERO
from msadh.engine.matrix import Indices, Ints, IntTable, Rows, Words

_PLANES = 6
_SAMPLES_PER_SPLIT = 48


class Index(NamedTuple):
    rows: Rows
    summary: Rows
    amounts: IntTable
    """Room for a search's weights, rounded down and up."""
    words: Words
    """Room for two vectors."""
    found: Indices


@helper
def toggle(index: Index, allowed: Rows, state: int) -> None:
    """Add a state, or take it out again. The summary may go on allowing what it did."""
    for word in range(allowed.shape[1]):
        bits = allowed[state, word]
        while bits:
            column = 64 * word + lowest_bit(bits)
            index.rows[column, state >> 6] ^= ONE << np.uint64(state & 63)
            index.summary[column, state >> 12] |= ONE << np.uint64(state >> 6 & 63)
            bits &= bits - ONE


@helper
def _digit(number: int, plane: int) -> Any:
    return spread(np.uint64(-(number >> plane & 1)))


@helper
def _add(plane: Any, added: Any, carry: Any) -> tuple[Any, Any]:
    return plane ^ added ^ carry, (plane & added) | (carry & (plane | added))


@helper
def _within(table: Rows, word: int, columns: Indices, amounts: Ints, steps: int, alive: Any) -> Any:
    """Those of 512 states that are alive, and whose forbidden columns amount to under `steps`."""
    # The counters start so that they overflow exactly at the limit.
    start, every = (1 << _PLANES) - steps, spread(~ZERO)
    p0, p1, p2 = _digit(start, 0), _digit(start, 1), _digit(start, 2)
    p3, p4, p5 = _digit(start, 3), _digit(start, 4), _digit(start, 5)
    for i in range(len(columns)):
        allows, amount = load(table, columns[i] * table.shape[1] + word), amounts[i]
        if amount >= steps:
            alive = alive & allows
        else:
            forbids = allows ^ every
            p0, carry = _add(p0, forbids & _digit(amount, 0), spread(ZERO))
            p1, carry = _add(p1, forbids & _digit(amount, 1), carry)
            p2, carry = _add(p2, forbids & _digit(amount, 2), carry)
            p3, carry = _add(p3, forbids & _digit(amount, 3), carry)
            p4, carry = _add(p4, forbids & _digit(amount, 4), carry)
            p5, carry = _add(p5, forbids & _digit(amount, 5), carry)
            alive = alive & (carry ^ every)
        if i % 4 == 3 and not any_bit(alive):
            break
    return alive


@helper
def find_near(
    index: Index, size: int, columns: Indices, weights: Ints, known: int, limit: int
) -> tuple[int, int]:
    """List in `index.found`, in order, every state that forbids at least `known` and less than
    `limit` of the columns' weight, and perhaps others. Returns how many, and the vectors read."""
    unit, down, up = ((limit - 1) >> _PLANES) + 1, index.amounts[0], index.amounts[1]
    steps, known_steps = (limit - 1) // unit + 1, (known - 1) // unit + 1
    for i in range(len(columns)):
        down[i] = weights[columns[i]] // unit
        up[i] = down[i] + (down[i] * unit < weights[columns[i]])
    count, read, every = 0, 0, spread(~ZERO)
    for word in range(0, (size + 63) >> 6, WIDTH):
        if word % (64 * WIDTH) == 0:
            store(index.words, 0, _within(index.summary, word >> 6, columns, down, steps, every))
        if not index.words[(word >> 6) % WIDTH] >> np.uint64(word & 63) & np.uint64(255):
            continue
        read += 1
        near = _within(index.rows, word, columns, down, steps, every)
        if not any_bit(near):
            continue
        if known:
            near = near ^ _within(index.rows, word, columns, up, known_steps, near)
        store(index.words, WIDTH, near)
        for i in range(WIDTH):
            states = index.words[WIDTH + i]
            while states:
                index.found[count] = 64 * (word + i) + lowest_bit(states)
                count += index.found[count] < size
                states &= states - ONE
    return count, read


@helper
def _has(rows: Rows, row: int, column: int) -> int:
    return int(rows[row, column >> 6] >> np.uint64(column & 63) & ONE)


@kernel
def arrange(must: Rows, allowed: Rows, least: int, order: Ints) -> None:
    """Put alike states together: split them, again and again, by the character that a sample
    most often has against one that forbids it."""
    ones, pending = np.zeros(64 * must.shape[1], np.int64), [(0, len(order))]
    while pending:
        first, end = pending.pop()
        if end - first <= least:
            continue
        sample, best, most = order[first : end : (end - first) // _SAMPLES_PER_SPLIT + 1], -1, 0
        for state in sample:
            for word in range(must.shape[1]):
                bits = must[state, word]
                while bits:
                    ones[64 * word + lowest_bit(bits)] += 1
                    bits &= bits - ONE
        for column in range(len(ones)):
            if ones[column] * (len(sample) - ones[column]) > most:
                zeros = len(sample)
                for state in sample:
                    zeros -= _has(allowed, state, column)
                if ones[column] * zeros > most:
                    best, most = column, ones[column] * zeros
            ones[column] = 0
        if best < 0:
            continue
        for rows in (must, allowed):
            middle = first
            for place in range(first, end):
                if _has(rows, order[place], best):
                    order[middle], order[place] = order[place], order[middle]
                    middle += 1
            pending.append((first, middle))
            first = middle
        pending.append((first, end))
