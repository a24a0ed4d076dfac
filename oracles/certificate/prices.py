"""Row prices, of version 2: build each set of taxa that could be a clade of too cheap a tree.

A set's *surplus* is the cost of a tree on it, less its taxa's prices. Tables have a row for each
word and a column for each set, which is the quickest way to pick many sets.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import thresholds
from . import limits
from .effort import Tick
from .errors import require
from .sets import Ints, Row, Scales, Words, to_bits, to_flags


class _TaxonSets(NamedTuple):
    members: Words
    must: Words
    allowed: Words
    surplus: Ints
    grown_from: Ints
    """The later side of its fork."""
    welcome: Words
    """The taxa that its sister may have."""


def prove(rows: list[Row], weights: list[int], block: dict[str, Any], tick: Tick) -> int:
    """The block's bound, in its units."""
    prices, precision, margin = block["prices"], block["precision"], block["margin"]
    require(len(prices) == len(rows), "taxa and prices differ in length")
    require(min([margin, *prices]) >= 0, "a price or the margin is negative")
    if not rows:
        return 0
    # Only the joint weight of equal columns need be whole units.
    table = np.array([to_flags(bits, len(weights)) for row in rows for bits in row])
    table, kind = np.unique(table, axis=1, return_inverse=True)
    joint = np.zeros(table.shape[1], np.int64)
    np.add.at(joint, kind.ravel(), np.array(weights, np.int64))
    require(not (joint % block["unit"]).any(), "the unit does not divide a weight")
    scales = Scales((joint // block["unit"]).tolist())
    must, allowed = (scales.pack([*map(to_bits, table[half::2])]).T.copy() for half in (0, 1))
    search = _Contest(must, allowed, scales.word_weights * precision, margin, tick)
    return -(-(sum(prices) + search.surplus_of_all(np.array(prices, np.int64))) // precision)


class _Contest:
    """It lists the *contenders*: first the taxa, and then ever larger sets."""

    def __init__(self, must: Words, allowed: Words, weights: Ints, margin: int, tick: Tick) -> None:
        self.weights, self.margin, self.tick, self.count = weights, margin, tick, must.shape[1]
        taxa, lone = np.arange(self.count), _pack(np.eye(self.count, dtype=bool))
        self.taxa = self.sets = _TaxonSets(lone, must, allowed, taxa, taxa, lone)

    def surplus_of_all(self, prices: Ints) -> int:
        """Or the margin, if that is less."""
        taxa, smaller, sizes = np.arange(self.count), self.taxa, np.zeros(0, np.int64)
        waiting = {1: [np.stack([taxa, taxa, self._weigh(self.taxa.must) - prices])]}
        least, num_forks = self.margin, 0
        while waiting:
            size, first = min(waiting), len(sizes)
            smaller = new = self._candidates(np.hstack(waiting.pop(size)), smaller)
            require((new.surplus >= 0).all(), "some taxa have a tree that costs less than they pay")
            least = min(least, int(new.surplus.min())) if size == self.count else least
            kept = np.flatnonzero(new.welcome.any(axis=0) | (size == 1))
            kept = kept[np.argsort(new.grown_from[kept], kind="stable")]
            both: Iterable[Any] = zip(self.sets, new, strict=True)
            self.sets = _TaxonSets(
                *(np.append(a[..., :first], b.take(kept, -1), -1) for a, b in both)
            )
            sizes = np.append(sizes, np.full(len(kept), size))
            for forks in self._forks(first, sizes):
                num_forks += forks.shape[1]
                limits.within(num_forks, limits.MAX_FORKS, "the number of forks")
                for other in np.flatnonzero(np.bincount(sizes[forks[0]])).tolist():
                    waiting.setdefault(size + other, []).append(forks[:, sizes[forks[0]] == other])
        return least

    def _weigh(self, table: Iterable[Words]) -> Ints:
        words = zip(table, self.weights, strict=True)
        return np.asarray(sum(np.bitwise_count(word) * weight for word, weight in words))

    def _candidates(self, forks: Ints, smaller: _TaxonSets) -> _TaxonSets:
        """The sets that these forks make, each with its least surplus, sorted by hash."""
        sets, (left, right, surplus) = self.sets, forks
        members = sets.members.take(left, 1) | sets.members.take(right, 1)
        order = np.lexsort((surplus, _hash(members)))
        order = order[np.append(True, np.diff(members[:, order]).any(axis=0))]
        words = (len(sets.surplus) + len(order)) * (len(sets.must) + self.count // 8 + 1)
        limits.within(words, limits.MAX_CONTENDER_WORDS, "the size of the sets of taxa")
        left, right, members = left[order], right[order], members[:, order]
        allowed = sets.allowed.take(left, 1) & sets.allowed.take(right, 1)
        must = (sets.must.take(left, 1) | sets.must.take(right, 1)) & allowed
        new = _TaxonSets(members, must, allowed, surplus[order], right, ~members)
        hashes = _hash(smaller.members)
        for own in self._batches(0, len(order)):
            new.welcome[:, own] = self._welcome(new, own, smaller, hashes)
        return new

    def _batches(self, first: int, end: int) -> Iterator[Ints]:
        step = thresholds.SISTERS_AT_ONCE // self.count + 1
        for start in range(first, end, step):
            self.tick(0)
            yield np.arange(start, min(start + step, end))

    def _welcome(self, new: _TaxonSets, own: Ints, smaller: _TaxonSets, hashes: Words) -> Words:
        """A set's rivals are the empty set, and the smaller candidates that lack just one taxon."""
        is_welcome = ~_unpack(new.members[:, own], self.count)
        one, taxon = np.nonzero(~is_welcome)
        rest = new.members[:, own[one]] ^ self.taxa.members[:, taxon]
        rival = np.searchsorted(hashes[:-1], _hash(rest))
        is_found = (smaller.members[:, rival] == rest).all(axis=0)
        one, rival = np.append(own - own[0], one[is_found]), rival[is_found]
        ahead, behind = new.must.take(own[one], 1), new.surplus[own[one]] - self.margin
        ahead[:, len(own) :] &= ~smaller.must.take(rival, 1)
        behind[len(own) :] -= smaller.surplus[rival]
        is_welcome[one[self._weigh(ahead) <= behind]] = False
        live = np.flatnonzero(np.take(is_welcome.any(axis=1), one))
        words = zip(ahead[:, live], self.taxa.allowed, strict=True)
        may_save = self._weigh(word[:, None] & allows for word, allows in words)
        pair, taxon = np.nonzero(may_save <= behind[live, None])
        is_welcome[one[live[pair]], taxon] = False
        return _pack(is_welcome)

    def _forks(self, first: int, sizes: Ints) -> Iterator[Ints]:
        """Each new set with each earlier one that could be its sister, and their surplus.

        A sister that it rules out takes with it all the sets that grew from that one.
        """
        sets, hopes = self.sets, self.sets.welcome.copy()
        # What a set welcomes, or any that grew from it.
        for size in range(sizes[-1], 1, -1):
            np.bitwise_or.at(hopes.T, sets.grown_from[sizes == size], hopes.T[sizes == size])
        grown = self.count + np.argsort(sets.grown_from[self.count :], kind="stable")
        starts = np.searchsorted(sets.grown_from[grown], np.arange(len(sizes) + 1))
        for own in self._batches(first, len(sizes)):
            seeker, sister = np.nonzero(_unpack(sets.welcome[:, own], self.count))
            pending = [(own[seeker], sister)]
            while pending:
                seeker, sister = pending.pop()
                one, other = self._leading(*self._within(seeker, sister, sets.welcome)[::-1])[::-1]
                one, other = one[other < one], other[other < one]
                saved = self._weigh(word.take(one) & word.take(other) for word in sets.must)
                yield np.stack([other, one, sets.surplus[one] + sets.surplus[other] - saved])

                counts = starts[sister + 1] - starts[sister]
                num_parts = counts.sum() // thresholds.SISTERS_AT_ONCE + 1
                for part in np.array_split(np.flatnonzero(counts), num_parts):
                    self.tick(0)
                    places = np.repeat(
                        starts[sister[part] + 1] - np.cumsum(counts[part]), counts[part]
                    )
                    other = grown.take(places + np.arange(len(places)))
                    one, other = self._within(np.repeat(seeker[part], counts[part]), other, hopes)
                    other, one = self._within(other, one, sets.welcome)
                    one, other = self._leading(one[other < one], other[other < one])
                    pending += [(one, other)] * bool(len(one))

    def _leading(self, one: Ints, sister: Ints) -> tuple[Ints, Ints]:
        """The pairs in which a tree could be worse off without the one."""
        words = zip(self.sets.must, self.sets.allowed, strict=True)
        may_save = self._weigh(must.take(one) & allows.take(sister) for must, allows in words)
        kept = np.flatnonzero(may_save + self.margin > self.sets.surplus.take(one))
        return one.take(kept), sister.take(kept)

    def _within(self, guests: Ints, hosts: Ints, table: Words) -> tuple[Ints, Ints]:
        """The pairs in which the host has all the guest's taxa in this table."""
        for members, admits in zip(self.sets.members, table, strict=True):
            kept = np.flatnonzero(members.take(guests) & ~admits.take(hosts) == 0)
            guests, hosts = guests.take(kept), hosts.take(kept)
        return guests, hosts


def _hash(members: Words) -> Words:
    """It only sorts. A clash may leave a set listed twice, or without a rival."""
    mixed = np.zeros(members.shape[1], np.uint64)
    for word in members:
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15) + word
    return mixed


def _pack(flags: NDArray[np.bool_]) -> Words:
    padded = np.zeros((len(flags), -(-flags.shape[1] // 64) * 64), bool)
    padded[:, : flags.shape[1]] = flags
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64).T.copy()


def _unpack(table: Words, count: int) -> NDArray[np.bool_]:
    return np.unpackbits(table.T.copy().view(np.uint8), 1, count, "little").view(bool)
