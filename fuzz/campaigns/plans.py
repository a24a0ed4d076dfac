"""What a campaign tries next: random batches within a time budget, or every small instance."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import Any, NamedTuple, Protocol

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline

from ..cases.kinds import MATRIX
from .batch import Batch, run_batch
from .judge import Subject, own_judge, resolve
from .shares import shares_of
from .tally import Tally

MAX_DIMENSION = 4
_FIRST_BATCH, _LONGEST_BATCH = 0.15, 3.0
_BATCHES_TO_APPLY = 5
_CHUNK = 32
# A batch is at most this part of its property's share, which may yet change.
_TURNS = 4
_SECONDS_BETWEEN_SHARINGS = 1.0


class Task(NamedTuple):
    function: Callable[..., list[Tally]]
    args: tuple[Any, ...]


class Plan(Protocol):
    def next_task(self, tallies: Sequence[Tally], num_workers: int) -> Task | None:
        """Work on the properties that are still open, or None if there is none just now."""

    def finished(self, task: Task) -> None: ...

    def facts(self) -> dict[str, Any]:
        """What a report says about the plan."""

    @property
    def share_done(self) -> float: ...


class RandomPlan:
    """Time goes by `shares_of`. A property that has not yet applied gets turns past the budget.

    With `by_cpu`, the budget is the processor time of all workers, which a busy machine does not
    change.
    """

    def __init__(self, seconds: float, seed: int, *, by_cpu: bool = False) -> None:
        self._by_cpu = by_cpu
        self._spent = 0.0
        self._seconds = seconds
        self._seed = seed
        self._deadline = Deadline(seconds)
        self._started: Counter[Subject] = Counter()
        self._running: Counter[Subject] = Counter()
        self._shares: dict[Subject, float] = {}
        self._first_seconds: dict[Subject, float] = {}
        self._next_sharing = 0.0

    def next_task(self, tallies: Sequence[Tally], num_workers: int) -> Task | None:
        owed = [tally for tally in tallies if self._is_owed(tally)]
        cpu_seconds = sum(tally.cpu_seconds for tally in tallies)
        self._spent = cpu_seconds if self._by_cpu else self._deadline.elapsed
        left = max(self._seconds - self._spent, 0)
        if not left and (self._by_cpu or not owed):
            return None
        if self._deadline.elapsed >= self._next_sharing:
            self._shares = shares_of(tallies)
            self._next_sharing = self._deadline.elapsed + _SECONDS_BETWEEN_SHARINGS

        def turn(tally: Tally) -> float:
            share = self._shares[tally.subject] if tally.tried else 1 / len(tallies)
            first = max(_FIRST_BATCH, _LONGEST_BATCH / len(tallies))
            longest = _LONGEST_BATCH if tally.tried else first
            return min(self._seconds * num_workers * share / _TURNS, longest)

        def used(tally: Tally) -> float:
            # The first batch pays for imports, which is no reason to put off the second.
            if tally.tried:
                self._first_seconds.setdefault(tally.subject, tally.seconds)
            spent = tally.seconds - self._first_seconds.get(tally.subject, 0)
            return (spent + turn(tally) * self._running[tally.subject]) / self._shares[
                tally.subject
            ]

        tally = min(owed or tallies, key=used)
        seconds = min(turn(tally), left)
        batch = Batch(tally.subject, self._seed, self._started[tally.subject], seconds, bool(owed))
        self._started[tally.subject] += 1
        self._running[tally.subject] += 1
        return Task(run_batch, (batch,))

    def _is_owed(self, tally: Tally) -> bool:
        """However short the budget, a solver meets each of its sources, and so its largest size."""
        subject, started = tally.subject, self._started[tally.subject]
        if not isinstance(subject, str) and started < len(resolve(subject).sources):
            return True
        return not (tally.met or self._running[subject]) and started < _BATCHES_TO_APPLY

    def finished(self, task: Task) -> None:
        self._running[task.args[0].subject] -= 1

    def facts(self) -> dict[str, Any]:
        return {"seed": self._seed}

    @property
    def share_done(self) -> float:
        return min(1.0, (self._spent if self._by_cpu else self._deadline.elapsed) / self._seconds)


class Sweep:
    """Every non-empty set of non-root vertices, in each dimension from 1 up."""

    def __init__(self, dimension: int, seconds: float | None, *, spare_dear: bool) -> None:
        if not 1 <= dimension <= MAX_DIMENSION:
            raise InputError(
                f"the sweep takes a dimension from 1 to {MAX_DIMENSION}; "
                "dimension 5 has over two billion instances"
            )
        self._dimension = dimension
        self._spare_dear = spare_dear
        self._deadline = Deadline(seconds)
        self._total = sum(len(sets) for _, sets in _chunks(dimension))
        self._chunks = _chunks(dimension)
        self._swept = 0

    def next_task(self, tallies: Sequence[Tally], num_workers: int) -> Task | None:
        chunk = None if self._deadline.expired else next(self._chunks, None)
        subjects = [tally.subject for tally in tallies]
        return Task(_sweep, (*chunk, subjects, self._spare_dear)) if chunk else None

    def finished(self, task: Task) -> None:
        self._swept += len(task.args[1])

    def facts(self) -> dict[str, Any]:
        return {"exhaustive": self._dimension, "swept": self._swept, "total": self._total}

    @property
    def share_done(self) -> float:
        return self._swept / self._total


def _chunks(dimension: int) -> Iterator[tuple[int, range]]:
    """Bit v - 1 of a number says whether the vertex v is a taxon."""
    for width in range(1, dimension + 1):
        sets = range(1, 1 << (1 << width) - 1)
        yield from ((width, sets[start : start + _CHUNK]) for start in range(0, len(sets), _CHUNK))


def _sweep(width: int, sets: range, subjects: list[Subject], spare_dear: bool) -> list[Tally]:
    start = time.monotonic()
    tallies = [Tally(subject) for subject in subjects]
    for vertices in sets:
        instance = Instance.from_bits(width, bits.members(vertices << 1))
        digest = MATRIX.digest(instance)
        still_open = [tally for tally in tallies if tally.is_open]
        if spare_dear and width == MAX_DIMENSION and not _is_first_order(instance):
            still_open = [tally for tally in still_open if not resolve(tally.subject).dear]
        outcomes = own_judge().check_all([tally.subject for tally in still_open], instance)
        for tally, outcome in zip(still_open, outcomes, strict=True):
            tally.record(instance, digest, outcome)
    for tally in tallies:
        tally.seconds = (time.monotonic() - start) / len(tallies)
    return tallies


def _is_first_order(instance: Instance) -> bool:
    """True for one member of each set of instances that differ only in the order of columns."""
    rows = sorted(instance.must)
    renamings = _renamings(instance.num_characters)
    return all(rows <= sorted(renamed[row] for row in rows) for renamed in renamings)


@cache
def _renamings(width: int) -> list[list[int]]:
    return [bits.project(range(1 << width), order) for order in permutations(range(width))]
