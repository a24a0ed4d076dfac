"""List the sets of rows that could be clades of a tree which costs less than its rows' prices.

A set's *surplus* is the cost of its best tree so far, less those prices.
docs/reference/certificates.md has the rules by which the other sets are ruled out.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_read, helper, kernel, lowest_bit
from msadh.engine.kernels.vectors import WIDTH, add_up, bit_counts, load, spread, store
from msadh.engine.kernels.weighing import ONE, ZERO
from msadh.engine.matrix import Indices, Ints, IntTable, Reals, Rows, Words

# The columns of a table of forks. The left side was listed first; a lone row is both sides.
LEFT, RIGHT, SURPLUS = range(3)


class Sets(NamedTuple):
    """The rows come first, and larger sets follow smaller ones."""

    members: Rows
    welcome: Rows
    """The rows that a set's sister may have."""
    must: Rows
    allowed: Rows
    forks: IntTable
    weights: Words
    """All bits of a word of `must` weigh the same. The words fill whole vectors."""
    num_rows: int
    margin: int


class Candidates(NamedTuple):
    """Sets of one size, each with its best fork, and a hash table that finds them."""

    members: Rows
    forks: IntTable
    table: Indices


class Offshoots(NamedTuple):
    """For each set, those that have it as their right side."""

    first: Ints
    grown: Ints
    added: Ints
    """One row of each one's left side."""
    unwelcome: Words
    """The rows that neither it nor any set grown from it welcomes, modulo 64."""


@helper
def _weigh_both(sets: Sets, rows: Rows, one: int, others: Rows, other: int) -> int:
    total, words = spread(ZERO), len(sets.weights)
    for word in range(0, words, WIDTH):
        both = load(rows, one * words + word) & load(others, other * words + word)
        total = total + bit_counts(both) * load(sets.weights, word)
    return add_up(total)


@helper
def _lead(sets: Sets, one: int, sister: int) -> int:
    """Positive if a tree could be worse off without the one, at this place."""
    may_save = _weigh_both(sets, sets.must, one, sets.allowed, sister)
    return may_save + sets.margin - sets.forks[one, SURPLUS]


@helper
def _is_welcome(sets: Sets, guest: int, host: int) -> bool:
    outside = ZERO
    for word in range(np.uint64(sets.members.shape[1])):
        outside |= sets.members[np.uint64(guest), word] & ~sets.welcome[np.uint64(host), word]
    return bool(outside == ZERO)


@helper
def _place(listed: Candidates, members: Rows, one: int) -> int:
    """Where the table has this row of `members`, or else has room for it."""
    mixed, table = ZERO, listed.table
    for word in range(members.shape[1]):
        mixed ^= mixed >> np.uint64(32) ^ members[one, word]
        mixed *= np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    place = int(np.int64(mixed >> np.uint64(32))) & (len(table) - 1)
    while table[place]:
        differs = ZERO
        for word in range(members.shape[1]):
            differs |= members[one, word] ^ listed.members[table[place] - 1, word]
        if not differs:
            break
        place = (place + 1) & (len(table) - 1)
    return place


@helper
def _list_rows(rows: Rows, one: int, listed: Ints) -> int:
    count = 0
    for word in range(rows.shape[1]):
        bits = rows[one, word]
        while bits:
            listed[count] = 64 * word + lowest_bit(bits)
            bits, count = bits & (bits - ONE), count + 1
    return count


@helper
def _sift(sets: Sets, ahead: Rows, one: int, behind: int, sisters: Ints, end: int) -> int:
    """Keep the sisters that allow more of these characters than `behind`. Returns how many."""
    kept = ZERO
    for i in range(np.uint64(end)):
        sister = sisters[kept] = sisters[i]
        kept += np.uint64(_weigh_both(sets, ahead, one, sets.allowed, sister) > behind)
    return int(np.int64(kept))


@kernel
def keep_cheapest(sets: Sets, listed: Candidates) -> int:
    """Move each set's best fork to the front, and fill in the rest. Returns how many there are."""
    (members, forks, table), count = listed, 0
    for fork in range(len(forks)):
        left, right, surplus = forks[fork, LEFT], forks[fork, RIGHT], forks[fork, SURPLUS]
        for word in range(members.shape[1]):
            members[count, word] = sets.members[left, word] | sets.members[right, word]
        place = _place(listed, members, count)
        is_new = not table[place]
        if is_new:
            count = table[place] = count + 1
        own = table[place] - 1
        if is_new or surplus < forks[own, SURPLUS]:
            forks[own, LEFT], forks[own, RIGHT], forks[own, SURPLUS] = left, right, surplus
    return count


@helper
def _ones(sets: Sets, forks: IntTable, fork: int, word: int) -> Words:
    left, right = len(sets.weights) * forks[fork, LEFT], len(sets.weights) * forks[fork, RIGHT]
    return load(sets.must, left + word) | load(sets.must, right + word)


@kernel
def judge(
    sets: Sets, smaller: Candidates, members: Rows, forks: IntTable, welcome: Rows, stop: Ints
) -> int:
    """Narrow each set's welcome, which starts as the other rows. Returns how often it weighed.

    Its *rivals* are the empty set, and the smaller candidates within it. A row is welcome if it
    allows enough of what the set has and a rival lacks, to make up for being behind that rival.
    """
    rows, behind = np.empty(sets.num_rows, np.int64), np.empty(sets.num_rows + 1, np.int64)
    words, rest, weighed = len(sets.weights), np.empty_like(members[:1]), 0
    ahead = np.empty((len(behind), words), np.uint64)
    for one in range(len(forks)):
        if atomic_read(stop, 0):
            break
        left, right = words * forks[one, LEFT], words * forks[one, RIGHT]
        for word in range(0, words, WIDTH):
            allowed = load(sets.allowed, left + word) & load(sets.allowed, right + word)
            store(ahead, word, _ones(sets, forks, one, word) & allowed)
        behind[0], count, is_beaten = forks[one, SURPLUS] - sets.margin, 1, False
        for i in range(_list_rows(members, one, rows)):
            for word in range(rest.shape[1]):
                rest[0, word] = members[one, word]
            rest[0, rows[i] >> 6] ^= ONE << np.uint64(rows[i] & 63)
            rival = smaller.table[_place(smaller, rest, 0)] - 1
            if rival >= 0:
                for word in range(0, words, WIDTH):
                    lacks = _ones(sets, smaller.forks, rival, word) ^ spread(~ZERO)
                    store(ahead, count * words + word, load(ahead, word) & lacks)
                behind[count] = behind[0] - smaller.forks[rival, SURPLUS]
                is_beaten = _weigh_both(sets, ahead, count, ahead, count) <= behind[count]
                count += 1
                if is_beaten:
                    break
        end = 0 if is_beaten else _list_rows(welcome, one, rows)
        for rival in range(count):
            weighed += end + 8
            end = _sift(sets, ahead, rival, behind[rival], rows, end)
        for word in range(welcome.shape[1]):
            welcome[one, word] = ZERO
        for i in range(end):
            welcome[one, rows[i] >> 6] |= ONE << np.uint64(rows[i] & 63)
    return weighed


@kernel
def trace_growth(sets: Sets, growth: Offshoots) -> None:
    """`first` holds where each set's list ends, and is moved to where it starts."""
    (first, grown, added, unwelcome), count = growth, len(growth.first) - 1
    welcomed = np.zeros(count, np.uint64)
    for one in range(count - 1, sets.num_rows - 1, -1):
        row, right = sets.forks[one, LEFT], sets.forks[one, RIGHT]
        while row >= sets.num_rows:
            row = sets.forks[row, LEFT]
        for word in range(sets.welcome.shape[1]):
            welcomed[one] |= sets.welcome[one, word]
        welcomed[right] |= welcomed[one]
        place = first[right] = first[right] - 1
        grown[place], added[place], unwelcome[place] = one, row, ~welcomed[one]


@kernel
def pair_up(sets: Sets, growth: Offshoots, seekers: Ints, found: IntTable, stop: Ints) -> Ints:
    """List the forks of each seeker with the sets before it, for as long as there is room.

    A sister that is ruled out takes with it all that grew from it. Returns how many seekers were
    done, their forks, and the sets that were looked at and weighed.
    """
    counts, (first, grown, added, unwelcome) = np.zeros(4, np.int64), growth
    sisters, later = np.empty(len(first), np.int64), np.empty(len(first), np.int64)
    is_welcome = np.empty(sets.num_rows, np.uint8)
    for seeker in seekers:
        if atomic_read(stop, 0):
            break
        count, surplus, own = counts[1], sets.forks[seeker, SURPLUS], ZERO
        behind = surplus - sets.margin
        for word in range(sets.members.shape[1]):
            own |= sets.members[seeker, word]
        end, is_welcome[:] = _list_rows(sets.welcome, seeker, sisters), 0
        for i in range(end):
            is_welcome[sisters[i]] = 1
        while end:
            queued, looked = ZERO, ZERO
            for i in range(np.uint64(end)):
                sister = sisters[i]
                start, finish = first[np.uint64(sister)], first[np.uint64(sister + 1)]
                for place in range(np.uint64(start), np.uint64(finish)):
                    later[queued] = grown[place]
                    is_open = (grown[place] < seeker) & (own & unwelcome[place] == ZERO)
                    queued += is_welcome[np.uint64(added[place])] & np.uint8(is_open)
                looked += np.uint64(finish - start + 16)
                if sister >= seeker or not _is_welcome(sets, seeker, sister):
                    continue
                if _lead(sets, sister, seeker) > 0 and _is_welcome(sets, sister, seeker):
                    if count == len(found):
                        return counts
                    saved = _weigh_both(sets, sets.must, seeker, sets.must, sister)
                    found[count, LEFT], found[count, RIGHT] = sister, seeker
                    found[count, SURPLUS] = surplus + sets.forks[sister, SURPLUS] - saved
                    count += 1
            counts[2], counts[3] = counts[2] + np.int64(looked), counts[3] + np.int64(queued)
            end = _sift(sets, sets.must, seeker, behind, later, int(np.int64(queued)))
            sisters, later = later, sisters
        counts[0], counts[1] = counts[0] + 1, count
    return counts


@kernel
def blame(sets: Sets, end: int, near: float) -> Reals:
    """For each row, about how many sets would go if its price fell by `near`."""
    built_on, blamed = np.ones(end), np.zeros(end)
    for new in range(end - 1, sets.num_rows - 1, -1):
        for side in (LEFT, RIGHT):
            one, other = sets.forks[new, side], sets.forks[new, LEFT + RIGHT - side]
            built_on[one] += built_on[new]
            blamed[one] += blamed[new] + built_on[new] * near / (near + _lead(sets, one, other))
    return blamed[: sets.num_rows]
