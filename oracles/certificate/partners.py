"""Find the states that each pay less than their radius to join the other, 64 at a time.

The index has a row for each character and a bit for each state, set if the state allows it. The
summary has a bit for each word of the index, which stands for a state that allows whatever any of
those 64 does. A sieve goes over the summary, and then over the words that are left. It never
overstates a price, so it loses no pair, and what passes it is priced exactly.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .. import thresholds
from .effort import Tick
from .sets import Bytes, Ints, Row, Words


class Partners:
    def __init__(self, states: list[Row], radii: list[int], weights: list[int]) -> None:
        # The characters past the last weigh nothing. The very last, which all allow, is padding.
        size = len(weights) // 8 + 1
        self._radii = np.array(radii, np.int64)
        self._weights = np.array(weights + [0] * (8 * size - len(weights)), np.int64)
        self._must = _pack([must for must, _ in states], size)
        self._forbids = ~_pack([allowed for _, allowed in states], size)
        self.must_weights = self._pays(np.arange(len(states)), None)
        # Each pair is sought from its side with more to lose, which has fewer near misses.
        # Within a band of those, states with like unknowns share words, so the summary is sparse.
        order = np.argsort(self.must_weights - self._radii, kind="stable")
        unknowns = [(allowed ^ must, must) for must, allowed in states]
        bands = np.array_split(order[self._radii[order] > 0], thresholds.BANDS)
        by_unknowns = [s for band in bands for s in sorted(band.tolist(), key=unknowns.__getitem__)]
        self._order = np.array(by_unknowns, np.int64)
        self._index = np.zeros((8 * size, len(self._order) // 64 + 1), np.uint64)
        for first in range(0, len(self._order), 64):
            allows = _unpack(~self._forbids[self._order[first : first + 64]])
            self._index[:, first // 64] = _pack_columns(allows)
        self._index[-1] = ~np.uint64(0)
        firsts = range(0, self._index.shape[1], 64)
        self._summary = np.transpose(
            [_pack_columns(self._index.T[i : i + 64] > 0) for i in firsts]
        ).copy()

    def pairs(self, tick: Tick) -> Iterator[list[int]]:
        """Each such pair once, and what each of the two pays to join the other."""
        # The heaviest characters, and then the rarest, rule out the most.
        by_use = np.lexsort((np.bitwise_count(self._index).sum(axis=1), -self._weights))
        at_once = thresholds.INDEX_WORDS_AT_ONCE
        step = at_once // (self._summary.shape[1] + len(by_use) // 64) + 1
        for first in range(0, len(self._order), step):
            states = self._order[first : first + step]
            row, column = _set_flags(_unpack(self._must[states]).take(by_use, axis=1))
            turn = np.arange(len(row)) - np.searchsorted(row, row)
            characters = np.full((turn.max() + 1, len(states)), -1)
            characters[turn, row] = by_use[column]
            sieve = partial(self._sieve, characters, self._radii[states])

            # Each state looks only at the places before its own.
            everywhere = np.ones((len(states), (first + len(states)) // 4096 + 1), bool)
            seekers, words = sieve(self._summary, *_set_flags(everywhere))
            is_before = 64 * words < first + seekers
            seekers, words = seekers[is_before], words[is_before]
            for start in range(0, len(words), at_once):
                tick(0)
                part = slice(start, start + at_once)
                seeker, place = sieve(self._index, seekers[part], words[part])
                is_before = place < first + seeker
                yield from self._priced(states[seeker[is_before]], self._order[place[is_before]])
            tick(len(states))

    def _sieve(
        self, characters: Ints, radii: Ints, table: Words, seekers: Ints, words: Ints
    ) -> tuple[Ints, Ints]:
        """For each seeker and word, the bits that may cost it less than its radius.

        It adds up the rounded-down weights of what is forbidden, a binary digit to an array.
        """
        weights, near = self._weights[characters], ~np.zeros(len(words), np.uint64)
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
