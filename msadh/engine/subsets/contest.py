"""Test a list of prices: is there a set of rows whose tree costs less than they pay together?

It is the Dreyfus-Wagner recurrence (Dreyfus and Wagner 1971) on only those sets that could be a
clade of a smallest such tree. The rules that exclude the others are our own.
"""

from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.kernels import contenders as kernels
from msadh.engine.kernels.contenders import LEFT, RIGHT, SURPLUS, Candidates, Offshoots, Sets
from msadh.engine.kernels.vectors import WIDTH
from msadh.engine.matrix import BitMatrix, Ints, IntTable, Reals, Rows, Words, pack, unpack
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

_SECONDS_PER_SIZE = 1.5e-4
_SECONDS_PER_FORK = 1.5e-7
_SECONDS_PER_LOOK = 1.5e-9
_SECONDS_PER_VECTOR = 1.5e-9
_BYTES_PER_FORK = 80
_BYTES_PER_WORD = 40


class Digits(NamedTuple):
    """A matrix with a bit for each binary 1 of a column's weight, so that weighing is counting."""

    must: Rows
    allowed: Rows
    weights: Words
    """For each word."""

    @classmethod
    def of(cls, matrix: BitMatrix, scale: int) -> Self:
        columns, weights = [], []
        for digit in range(int(matrix.weights.max()).bit_length()):
            own = np.flatnonzero(matrix.weights >> digit & 1)
            # No row has the column after the last.
            columns.append(np.pad(own, (0, -len(own) % 64), constant_values=matrix.width))
            weights += [scale << digit] * (len(columns[-1]) // 64)
        columns.append(np.full(64 * (-len(weights) % WIDTH), matrix.width))
        weights += [0] * (-len(weights) % WIDTH)
        must, allowed = (
            pack(unpack(half, matrix.width + 1)[:, np.concatenate(columns)])
            for half in (matrix.must, matrix.allowed)
        )
        return cls(must, allowed, np.array(weights, np.uint64))


class PriceContest:
    """Builds the contenders, smallest first."""

    def __init__(self, matrix: Digits, surplus: Ints, margin: int, control: Control) -> None:
        """`surplus` has the weight of each row's 1s, less its price."""
        self._control, rows = control, np.arange(len(surplus))
        self.seconds = 0.0
        """What it should have taken so far, on one thread."""
        self.undercutting: list[tuple[Rows, Ints]] = []
        """Sets that pay more than they cost, and their surplus."""
        self.has_ended = self.is_too_large = False
        self._whole: Ints | None = None
        """The best fork of all the rows."""
        lone, forks = pack(rows[:, None] == rows), np.column_stack([rows, rows, surplus])
        by_set = lone, lone.copy(), matrix.must.copy(), matrix.allowed.copy(), forks
        self._sets, self._count = Sets(*by_set, matrix.weights, len(rows), margin), 0
        self._sizes, self._latest = np.ones_like(rows), self._distinct(forks[:0])
        self._num_forks = 0
        self._seconds_to_weigh = (2 + len(matrix.weights) / WIDTH) * _SECONDS_PER_VECTOR

    def run(self, most_seconds: float) -> Work[None]:
        """It gives up if it takes longer than this, or more room than there is."""
        waiting = {1: [self._sets.forks]}
        while waiting:
            size, first, began = min(waiting), self._count, self.seconds
            smaller, self._latest = self._latest, self._distinct(np.concatenate(waiting.pop(size)))
            if not self._has_room():
                return
            self._admit(smaller, size)
            seekers, growth = np.arange(first, self._count), self._growth()
            threads = self._threads_for(len(seekers))
            while True:
                found, seekers = self._pair_up(growth, seekers)
                sizes = size + self._sizes[found[:, LEFT]]
                for one in np.flatnonzero(np.bincount(sizes)).tolist():
                    waiting.setdefault(one, []).append(found[sizes == one])
                self._num_forks += len(found)
                yield (self.seconds - began) / threads
                began = self.seconds
                if not self._has_room() or self.seconds > most_seconds:
                    return
                if not len(seekers):
                    break
        self.has_ended = True

    @property
    def surplus_of_all(self) -> int:
        """No tree on all the rows has less, once a run has ended and nothing undercuts."""
        margin = self._sets.margin
        return margin if self._whole is None else min(margin, int(self._whole[SURPLUS]))

    def topology(self) -> Topology:
        """A tree with that surplus, if that is under the margin."""
        assert self._whole is not None
        parents, placement = [-1, 0], [0] * self._sets.num_rows
        pending = [(side, 1) for side in self._whole[:SURPLUS].tolist()]
        while pending:
            one, parent = pending.pop()
            if one < len(placement):
                placement[one] = parent
            else:
                pending += [(side, len(parents)) for side in self._sets.forks[one, :SURPLUS]]
                parents.append(parent)
        return Topology.of(parents, placement)

    def blame(self, near: float) -> Reals:
        return kernels.blame(self._sets, max(self._count, self._sets.num_rows), near)

    def _has_room(self) -> bool:
        """Words are counted as the checker counts them."""
        each = len(self._sets.weights) + self._sets.num_rows // 8 + 1
        words, forks = (self._count + len(self._latest.forks)) * each, self._num_forks
        size = (_BYTES_PER_WORD * words + _BYTES_PER_FORK * forks) / self._control.graph_share
        self.is_too_large = (
            words > search_sizes.MOST_CONTENDER_WORDS
            or forks > search_sizes.MOST_FORKS
            or not self._control.has_room_for(size)
        )
        return not self.is_too_large

    def _distinct(self, forks: IntTable) -> Candidates:
        self.seconds += _SECONDS_PER_SIZE + len(forks) * _SECONDS_PER_FORK
        members = np.empty((len(forks), self._sets.members.shape[1]), np.uint64)
        table = np.zeros(2 << len(forks).bit_length(), np.int32)
        count = kernels.keep_cheapest(self._sets, Candidates(members, forks, table))
        return Candidates(members[:count], forks[:count], table)

    def _admit(self, smaller: Candidates, size: int) -> None:
        """List those of the latest candidates that could have a sister."""
        sets, control = self._sets, self._control
        members, forks, _ = self._latest
        if size == sets.num_rows:
            self._whole = forks[0]
        welcome = ~members & pack(np.ones((1, sets.num_rows), bool))
        if (is_under := forks[:, SURPLUS] < 0).any():
            self.undercutting.append((members[is_under], forks[is_under, SURPLUS]))
            welcome[is_under] = 0
        threads = self._threads_for(len(forks))
        parts = [np.array_split(table, threads) for table in (members, forks, welcome)]
        judge = partial(kernels.judge, sets, smaller, stop=control.stop)
        tasks = [partial(judge, *part) for part in zip(*parts, strict=True)]
        self.seconds += sum(control.in_parallel(tasks)) * self._seconds_to_weigh
        control.check()

        kept = np.flatnonzero(welcome.any(axis=1) | (size == 1))
        # The sets that grew from one are searched together.
        kept = kept[np.argsort(forks[kept, RIGHT], kind="stable")]
        new = slice(self._count, self._count + len(kept))
        if new.stop > len(sets.forks):
            sets = self._make_room(2 * new.stop + search_sizes.FIRST_SETS)
        sets.members[new], sets.welcome[new] = members[kept], welcome[kept]
        sets.forks[new] = forks[kept]
        left, right = forks[kept, LEFT], forks[kept, RIGHT]
        sets.allowed[new] = sets.allowed[left] & sets.allowed[right]
        sets.must[new] = (sets.must[left] | sets.must[right]) & sets.allowed[new]
        self._sizes[new], self._count = size, new.stop

    def _growth(self) -> Offshoots:
        rights = self._sets.forks[self._sets.num_rows : self._count, RIGHT]
        ends = np.cumsum(np.bincount(rights, minlength=self._count + 1))
        grown, added = np.empty((2, len(rights)), np.int64)
        growth = Offshoots(ends, grown, added, np.empty(len(rights), np.uint64))
        kernels.trace_growth(self._sets, growth)
        self.seconds += 10 * _SECONDS_PER_LOOK * self._count
        return growth

    def _pair_up(self, growth: Offshoots, seekers: Ints) -> tuple[IntTable, Ints]:
        """The forks of some seekers, and the seekers that are left."""
        control, threads = self._control, self._threads_for(len(seekers))
        at_once = search_sizes.SEEKERS_AT_ONCE * threads
        parts = [seekers[thread:at_once:threads].copy() for thread in range(threads)]
        # One seeker's forks always fit.
        found = np.empty((threads, self._count + 32 * len(parts[0]), 3), np.int64)
        tasks = [
            partial(kernels.pair_up, self._sets, growth, part, room, control.stop)
            for part, room in zip(parts, found, strict=True)
        ]
        done, counts, looked, weighed = np.transpose(control.in_parallel(tasks))
        control.check()
        self.seconds += looked.sum() * _SECONDS_PER_LOOK + weighed.sum() * self._seconds_to_weigh
        left = [part[count:] for part, count in zip(parts, done, strict=True)]
        forks = [room[:count] for room, count in zip(found, counts, strict=True)]
        return np.concatenate(forks), np.concatenate([*left, seekers[at_once:]])

    def _threads_for(self, count: int) -> int:
        return max(1, min(self._control.threads, count // search_sizes.SETS_PER_THREAD))

    def _make_room(self, room: int) -> Sets:
        def padded(known: np.ndarray) -> np.ndarray:
            # A vector that straddles two cache lines takes twice as long to load.
            flat = np.empty(room * known[0].size + WIDTH, known.dtype)
            start = -flat.ctypes.data // flat.itemsize % WIDTH
            whole = flat[start : start + len(flat) - WIDTH].reshape(room, *known.shape[1:])
            whole[: self._count] = known[: self._count]
            return whole

        names = Sets._fields[: Sets._fields.index("weights")]
        longer: dict[str, Any] = {name: padded(getattr(self._sets, name)) for name in names}
        self._sets, self._sizes = self._sets._replace(**longer), padded(self._sizes)
        return self._sets
