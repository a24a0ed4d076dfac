"""Find the states that each pay less than their radius to join the other, 64 at a time.

The index has a row for each character and a bit for each state, set if the state allows it. Two
sieves work on its words. Neither can overstate what a state pays, so neither loses a pair, and
what passes them is priced exactly.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import thresholds
from .effort import Tick
from .sets import Bytes, Ints, Row, Words


class _Search(NamedTuple):
    """A state, its characters, and the words of the index with the states that may yet be near."""

    state: int
    characters: Ints
    places: Ints
    near: Words


class Partners:
    def __init__(self, states: list[Row], radii: list[int], weights: list[int]) -> None:
        # The characters past the last weigh nothing, and serve as padding.
        size = len(weights) // 8 + 1
        self._radii = np.array(radii, np.int64)
        self._weights = np.array(weights + [0] * (8 * size - len(weights)), np.int64)
        self._must = _pack([must for must, _ in states], size)
        self._forbids = ~_pack([allowed for _, allowed in states], size)
        self.must_weights = self._pays(np.arange(len(states)), None)
        # Each pair is sought from its side with more to lose, which has fewer near misses.
        order = np.argsort(self.must_weights - self._radii, kind="stable")
        self._order = order[self._radii[order] > 0]
        self._index = np.zeros((8 * size, len(self._order) // 64 + 1), np.uint64)
        for first in range(0, len(self._order), 64):
            allows = _unpack(~self._forbids[self._order[first : first + 64]])
            self._index[:, first // 64] = _pack_columns(allows)

    def pairs(self, tick: Tick) -> Iterator[list[int]]:
        """Each such pair once, and what each of the two pays to join the other."""
        # The heaviest characters, and then the rarest, rule out the most.
        by_use = np.lexsort((np.bitwise_count(self._index).sum(axis=1), -self._weights))
        searches, size = [], 0
        for place, state in enumerate(self._order.tolist()):
            tick(1)
            characters = by_use[_unpack(self._must[state]).take(by_use)]
            searches.append(self._sieve_by_groups(state, characters, place))
            size += len(searches[-1].places) + len(characters)
            if size >= thresholds.INDEX_WORDS_AT_ONCE or state == self._order[-1]:
                yield from self._priced(*self._sieve_by_sums(searches))
                searches, size = [], 0

    def _sieve_by_groups(self, state: int, characters: Ints, place: int) -> _Search:
        """To forbid one character of each group costs the radius, so a near state allows one.

        Groups of one always cost that much, as no radius exceeds the weight of its state.
        """
        weights, radius = self._weights[characters].tolist(), int(self._radii[state])
        size = next(n for n in range(len(weights), 0, -1) if sum(weights[n - 1 :: n]) >= radius)
        groups = characters[: len(characters) // size * size].reshape(-1, size)
        near = np.bitwise_or.reduce(np.bitwise_and.reduce(self._index[groups.T, : place // 64 + 1]))
        near[-1] &= np.uint64((1 << place % 64) - 1)
        places = np.flatnonzero(near != 0)
        return _Search(state, characters, places, near[places])

    def _sieve_by_sums(self, searches: list[_Search]) -> tuple[Ints, Ints]:
        """Add up the rounded-down weights of what is forbidden, a binary digit to an array."""
        states = np.array([search.state for search in searches])
        characters = np.full((max(len(s.characters) for s in searches), len(states)), -1)
        for number, search in enumerate(searches):
            characters[: len(search.characters), number] = search.characters
        digits = range(min(thresholds.PRICE_DIGITS, int(self._radii[states].max()).bit_length()))
        most = (1 << len(digits)) - 1
        unit = (self._radii[states] - 1) // most + 1
        amounts = np.minimum(self._weights[characters] // unit, most)

        owner = np.repeat(np.arange(len(states)), [len(search.places) for search in searches])
        places = np.concatenate([search.places for search in searches])
        near = np.concatenate([search.near for search in searches])
        # The sums start so that they overflow just when they show that the radius is paid.
        start = most - (self._radii[states] - 1) // unit
        sums = [_spread(start, digit).take(owner) for digit in digits]
        for number, (character, amount) in enumerate(zip(characters, amounts, strict=True)):
            forbids = ~self._index.take((character * self._index.shape[1]).take(owner) + places)
            carry = np.zeros_like(near)
            for digit in digits:
                added, old = forbids & _spread(amount, digit).take(owner), sums[digit]
                either = old ^ added
                sums[digit], carry = either ^ carry, (old & added) | (either & carry)
            near &= ~carry
            if number % 2:
                kept = np.flatnonzero(near != 0)
                owner, places, near = owner.take(kept), places.take(kept), near.take(kept)
                sums = [digit.take(kept) for digit in sums]
        word, bit = np.divmod(np.flatnonzero(_unpack(near.astype("<u8").view(np.uint8))), 64)
        return states[owner[word]], self._order[64 * places[word] + bit]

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
            payer, byte = np.divmod(np.flatnonzero(lost > 0), size)
            flags = _unpack(lost[payer, byte]).reshape(-1, 8)
            weights = self._weights.reshape(-1, 8).take(byte, axis=0)
            np.add.at(paid, first + payer, np.einsum("ij,ij->i", flags, weights))
        return paid


def _pack(sets: list[int], size: int) -> Bytes:
    data = b"".join([bits.to_bytes(size, "little") for bits in sets])
    return np.frombuffer(data, np.uint8).reshape(len(sets), size)


def _unpack(data: Bytes) -> NDArray[np.bool_]:
    return np.unpackbits(data, axis=-1, bitorder="little").view(bool)


def _pack_columns(flags: NDArray[np.bool_]) -> Words:
    """Each column of up to 64 rows, as a word."""
    columns = np.zeros((flags.shape[1], 64), bool)
    columns[:, : len(flags)] = flags.T
    return np.packbits(columns, bitorder="little").view("<u8")


def _spread(numbers: Ints, digit: int) -> Words:
    """All ones where a number has this binary digit."""
    return (-(numbers >> digit & 1)).view(np.uint64)
