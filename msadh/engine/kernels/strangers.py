"""Find the partners that lie in two different parts, and cap radii so that none is left.

The index has a row for each character and a bit for each state, set if the state allows it. A
seeker takes its characters in turn, adds up what each state forbids of them in bit-sliced
counters, and keeps only the words with a state that is still within its radius. Seekers come in
the order of their characters, commonest first, so they walk a prefix tree: the cells of a clade
share the first steps, which are the only ones that read much of the index. This search is our own.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_read, helper, kernel, lowest_bit, popcount
from msadh.engine.kernels.store import hash_of, rank_of
from msadh.engine.kernels.weighing import ONE, ZERO
from msadh.engine.matrix import Indices, Ints, IntTable, Rows, Words

_DIGITS = 6
# The columns of the trail: a word of the index, its states that are left, and their counters.
_WORD, _ALIVE, _COUNTERS = range(3)
TRAIL_WIDTH = _COUNTERS + _DIGITS


class Field(NamedTuple):
    """States by their place in the index. A place with no state has the radius 0."""

    allows: Rows
    """The index."""
    weights: Ints
    radii: Ints
    first_column: Ints
    columns: Indices


@kernel
def unfold(sources: IntTable, must: Rows, allowed: Rows, hashes: Words, ranks: Ints) -> None:
    """Given the rows' states, work out the merges."""
    for state in range(len(sources)):
        one, other = sources[state, 0], sources[state, 1]
        for word in range(must.shape[1] * (one >= 0)):
            allowed[state, word] = allowed[one, word] & allowed[other, word]
            must[state, word] = (must[one, word] | must[other, word]) & allowed[state, word]
        hashes[state], ranks[state] = hash_of(must, allowed, state), rank_of(must, allowed, state)


@kernel
def list_columns(keys: Rows, names: Ints, columns: Indices) -> None:
    """The names of each key's bits, from the highest down."""
    end = len(columns)
    for state in range(len(keys) - 1, -1, -1):
        for word in range(keys.shape[1]):
            bits = keys[state, word]
            for _ in range(popcount(bits)):
                end -= 1
                columns[end] = names[64 * word + lowest_bit(bits)]
                bits &= bits - ONE


@helper
def _pays(field: Field, state: int, other: int) -> int:
    """What one state pays to join another, or any amount from its radius up."""
    total, bit = 0, ONE << np.uint64(other & 63)
    for column in field.columns[field.first_column[state] : field.first_column[state + 1]]:
        if not field.allows[column, other >> 6] & bit:
            total += field.weights[column]
            if total >= field.radii[state]:
                break
    return total


@helper
def _add(trail: Rows, old: int, new: int, amount: int, states: np.uint64) -> np.uint64:
    """Raise some states' counters, and give the states that have not overflowed."""
    carry, source, target = ZERO, np.uint64(old), np.uint64(new)
    for digit in range(_DIGITS):
        before, added = trail[source, _COUNTERS + digit], states & np.uint64(-(amount >> digit & 1))
        trail[target, _COUNTERS + digit] = before ^ added ^ carry
        carry = before & added | carry & (before | added)
    return trail[source, _ALIVE] & ~carry


@helper
def _step(allows: Words, amount: int, is_heavy: bool, trail: Rows, first: int, end: int) -> int:
    """Write what is left of `trail[first:end]` after it, and say where that ends."""
    new = end
    for old in range(first, end):
        word = trail[np.uint64(old), _WORD]
        if is_heavy:
            alive = trail[np.uint64(old), _ALIVE] & allows[word]
            _add(trail, old, new, 0, ZERO)
        else:
            alive = _add(trail, old, new, amount, ~allows[word])
        trail[np.uint64(new), _WORD], trail[np.uint64(new), _ALIVE] = word, alive
        new += alive != ZERO
    return new


@helper
def _part_from(field: Field, state: int, word: int, others: np.uint64, caps: Ints) -> None:
    """Of two partners, the one that is nearer to paying its radius gives way."""
    while others:
        other, others = 64 * word + lowest_bit(others), others & others - ONE
        asked = _pays(field, other, state)
        if asked >= field.radii[other]:
            continue
        paid = _pays(field, state, other)
        if field.radii[state] - paid < field.radii[other] - asked:
            caps[state] = min(caps[state], paid)
        else:
            caps[other] = min(caps[other], asked)


@kernel
def keep_apart(
    field: Field, seekers: Ints, words: Ints, ends: Ints, trail: Rows, caps: Ints, stop: Ints
) -> None:
    """Lower `caps` until no seeker is the partner of a state in these words.

    A seeker takes `len(ends) - 2` steps at most, and the trail has room for all words at each.
    """
    limit, spare = field.radii[seekers].max(), len(trail) - 1
    unit = ((limit - 1) >> _DIGITS) + 1
    # The counters start so that they overflow exactly at the limit.
    steps = (limit - 1) // unit + 1
    for i in range(len(words)):
        trail[i, _WORD], trail[i, _ALIVE] = words[i], ~ZERO
        for digit in range(_DIGITS):
            trail[i, _COUNTERS + digit] = np.uint64(-(-steps >> digit & 1))
    ends[0], ends[1], path, known = 0, len(words), np.zeros(len(ends), np.int64), 0
    for state in seekers:
        if atomic_read(stop, 0):
            return
        depth = 0
        for column in field.columns[field.first_column[state] : field.first_column[state + 1]]:
            first, end = ends[depth], ends[depth + 1]
            if depth + 2 == len(ends) or first == end:
                break
            if depth == known or path[depth] != column:
                amount, allows = field.weights[column] // unit, field.allows[column]
                ends[depth + 2] = _step(allows, amount, amount >= steps, trail, first, end)
                path[depth], known = column, depth + 1
            depth += 1
        short_of_limit = steps - 1 - (field.radii[state] - 1) // unit
        for i in range(ends[depth], ends[depth + 1]):
            near = _add(trail, i, spare, short_of_limit, ~ZERO)
            _part_from(field, state, int(np.int64(trail[i, _WORD])), near, caps)
