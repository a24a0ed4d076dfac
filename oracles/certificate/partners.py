"""Find the states that each pay less than their radius to join the other, 64 at a time.

The index has a row for each character and a bit for each state, set if the state allows it. A
*clause* is a set of a seeker's characters that together weigh its radius, so a partner allows at
least one of them. Each clause shortens the list of words to look at, and seekers that begin with
the same clauses share that work, as in a prefix tree. A sieve then adds up prices in the words
that are left. It never overstates one, so it loses no pair, and what passes is priced exactly.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import thresholds
from .effort import Tick
from .sets import Bytes, Ints, Row, Words

BITS_PER_WORD = 64


class Partners:
    def __init__(self, states: list[Row], radii: list[int], weights: list[int]) -> None:
        # The characters past the last weigh nothing. The very last, which all allow, is padding.
        size = len(weights) // 8 + 1
        self._radii = np.array(radii, np.int64)
        self._weights = np.array(weights + [0] * (8 * size - len(weights)), np.int64)
        self._must = _pack([must for must, _ in states], size)
        self._forbids = ~_pack([allowed for _, allowed in states], size)
        self.must_weights = self._pays(np.arange(len(states)), None)
        # No order changes the pairs, so floats may choose it. A common character is shared by many
        # seekers, and a heavy one rules out much.
        holders = sum(_unpack(part).sum(axis=0) for part in _in_batches(self._must))
        self._by_worth = np.argsort(-holders * self._weights.astype(float) ** 3, kind="stable")
        keys = np.concatenate(
            [np.packbits(self._flags(m), axis=1) for m in _in_batches(self._must)]
        )
        alike = np.argsort(keys.view(f"V{size}")[:, 0], kind="stable")
        alike = alike[self._radii[alike] > 0]
        # Each pair is sought from the side that has more clauses, and so fewer near misses.
        strength = self.must_weights[alike] / (self._radii[alike] + min(weights, default=0))
        weakest = np.argsort(strength, kind="stable")
        bands = np.split(weakest, len(alike) >> np.arange(thresholds.BANDS - 1, 0, -1))
        self._order = alike[np.concatenate([np.sort(band) for band in bands])]
        self._index = np.zeros((8 * size, len(self._order) // BITS_PER_WORD + 1), np.uint64)
        for word, first in enumerate(range(0, len(self._order), BITS_PER_WORD)):
            allows = _unpack(~self._forbids[self._order[first : first + BITS_PER_WORD]])
            self._index[:, word] = _pack_columns(allows)
        self._index[-1] = ~np.uint64(0)

    def _flags(self, sets: Bytes) -> NDArray[np.bool_]:
        return _unpack(sets).take(self._by_worth, axis=1)

    def pairs(self, tick: Tick) -> Iterator[list[int]]:
        """Each such pair once, and what each of the two pays to join the other."""
        first = 0
        for states in _in_batches(self._order):
            row, column = _set_flags(self._flags(self._must[states]))
            turn = np.arange(len(row)) - np.searchsorted(row, row)
            characters = np.full((turn.max(initial=0) + 1, len(states)), -1)
            characters[turn, row] = self._by_worth[column]
            sieve = partial(self._sieve, characters, self._radii[states])
            for seekers, words, near in self._shortlists(characters, first):
                tick(0)
                seeker, place = sieve(seekers, words, near)
                is_before = place < first + seeker
                yield from self._priced(states[seeker[is_before]], self._order[place[is_before]])
            tick(len(states))
            first += len(states)

    def _shortlists(self, characters: Ints, first: int) -> Iterator[tuple[Ints, Ints, Words]]:
        """Seekers, words up to their own, and the states there that allow some of each clause."""
        radii = self._radii[self._order[first : first + characters.shape[1]]].tolist()
        leading = characters[: thresholds.LEADING_CHARACTERS].T.tolist()
        clauses = list(map(partial(_clauses, self._weights.tolist()), leading, radii))
        words = np.arange((first + len(radii) - 1) // BITS_PER_WORD + 1)
        # Before each clause of the path, and after the last: the words left, and their states.
        left, path = [(words, ~np.zeros(len(words), np.uint64))], list[list[int]]()
        found, size, index = [], 0, list(self._index)
        for count, seeker in enumerate(sorted(range(len(radii)), key=clauses.__getitem__), 1):
            depth = 0
            for clause in clauses[seeker]:
                words, near = left[depth]
                if len(words) < thresholds.FEWEST_WORDS:
                    break
                if depth == len(path) or path[depth] != clause:
                    allowing = index[clause[0]][words]
                    for character in clause[1:]:
                        allowing |= index[character][words]
                    allowing &= near
                    kept = allowing.astype(bool).nonzero()[0]
                    path[depth:], left[depth + 1 :] = [clause], [(words[kept], allowing[kept])]
                depth += 1
            found.append((seeker, *left[depth]))
            size += len(left[depth][0])
            if size >= thresholds.INDEX_WORDS_AT_ONCE or count == len(radii):
                seekers, lists, nears = zip(*found, strict=True)
                owner, words = np.repeat(seekers, list(map(len, lists))), np.concatenate(lists)
                is_before = BITS_PER_WORD * words < first + owner
                yield owner[is_before], words[is_before], np.concatenate(nears)[is_before]
                found, size = [], 0

    def _sieve(
        self, characters: Ints, radii: Ints, seekers: Ints, words: Ints, near: Words
    ) -> tuple[Ints, Ints]:
        """For each seeker and word, the bits that may cost it less than its radius.

        It adds up the rounded-down weights of what is forbidden, a binary digit to an array.
        """
        weights, table = self._weights[characters], self._index
        # A character that weighs the whole radius needs no sum, and rules out the most.
        is_heavy = weights >= radii
        for turn, heavy in enumerate(np.where(is_heavy, characters, -1)[is_heavy.any(axis=1)]):
            near &= table.take((heavy * table.shape[1]).take(seekers) + words)
            if turn % 3 == 2:
                kept = np.flatnonzero(near != 0)
                seekers, words, near = seekers.take(kept), words.take(kept), near.take(kept)
        steps = min(
            int(radii.max()), 4 * int(radii.max()) // max(1, int(np.median(weights[0]))) + 3
        )
        digits = range(min(thresholds.PRICE_DIGITS, steps.bit_length()))
        most = (1 << len(digits)) - 1
        unit = (radii - 1) // most + 1
        # The sums start so that they overflow just when they show that the radius is paid.
        start = most - (radii - 1) // unit
        sums = [_spread(start, digit).take(seekers) for digit in digits]
        for turn, amount in enumerate(np.minimum(weights // unit, most)):
            forbids = ~table.take((characters[turn] * table.shape[1]).take(seekers) + words)
            carry = np.zeros_like(near)
            for digit in digits:
                added, old = forbids & _spread(amount, digit).take(seekers), sums[digit]
                either = old ^ added
                sums[digit], carry = either ^ carry, (old & added) | (either & carry)
            near &= ~carry
            if turn % 2:
                kept = np.flatnonzero(near != 0)
                seekers, words, near = seekers.take(kept), words.take(kept), near.take(kept)
                sums = [digit.take(kept) for digit in sums]
        pair, bit = _set_flags(_unpack(near.astype("<u8").view(np.uint8)).reshape(-1, 64))
        return seekers[pair], 64 * words[pair] + bit

    def _priced(self, one: Ints, other: Ints) -> list[list[int]]:
        asked = self._pays(other, one)
        one, other, asked = (array[asked < self._radii[other]] for array in (one, other, asked))
        paid = self._pays(one, other)
        return np.stack([one, other, paid, asked], axis=1)[paid < self._radii[one]].tolist()

    def _pays(self, payers: Ints, joined: Ints | None) -> Ints:
        """Exactly. A state that joins nothing pays for all its characters."""
        paid, size = np.zeros(len(payers), np.int64), self._must.shape[1]
        step = thresholds.WORDS_AT_ONCE // size + 1
        for first in range(0, len(payers), step):
            lost = self._must.take(payers[first : first + step], axis=0)
            if joined is not None:
                lost &= self._forbids.take(joined[first : first + step], axis=0)
            payer, byte = _set_flags(lost > 0)
            flags = _unpack(lost[payer, byte]).reshape(-1, 8)
            weights = self._weights.reshape(-1, 8).take(byte, axis=0)
            np.add.at(paid, first + payer, np.einsum("ij,ij->i", flags, weights))
        return paid


def _clauses(weights: list[int], characters: list[int], radius: int) -> list[list[int]]:
    """Disjoint ones. A long clause would rule out too little."""
    clauses, light, total = [], [], 0
    for character in characters:
        if weights[character] >= radius:
            clauses.append([character])
            continue
        light.append(character)
        total += weights[character]
        if total >= radius:
            clauses += [light] * (len(light) <= thresholds.LONGEST_CLAUSE)
            light, total = [], 0
    return clauses


def _in_batches(array: NDArray[Any]) -> list[NDArray[Any]]:
    return np.array_split(array, len(array) // thresholds.SEEKERS_AT_ONCE + 1)


def _pack(sets: list[int], size: int) -> Bytes:
    data = b"".join([bits.to_bytes(size, "little") for bits in sets])
    return np.frombuffer(data, np.uint8).reshape(len(sets), size)


def _unpack(data: Bytes) -> NDArray[np.bool_]:
    return np.unpackbits(data, axis=-1, bitorder="little").view(bool)


def _set_flags(flags: NDArray[np.bool_]) -> tuple[Ints, Ints]:
    """Their rows and columns. Several times as quick as `np.nonzero`."""
    return np.divmod(np.flatnonzero(flags), flags.shape[1])


def _pack_columns(flags: NDArray[np.bool_]) -> Words:
    """Each column of up to 64 rows, as a word."""
    columns = np.zeros((flags.shape[1], 64), bool)
    columns[:, : len(flags)] = flags.T
    return np.packbits(columns, bitorder="little").view("<u8")


def _spread(numbers: Ints, digit: int) -> Words:
    """All ones where a number has this binary digit."""
    return (-(numbers >> digit & 1)).view(np.uint64)
