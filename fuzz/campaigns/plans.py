"""What a campaign tries next: batches of random cases and turns of the search, within a budget."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from ..claims.files import UserClaim
from ..search.annealing import copy_of
from ..solvers.solver import Solver
from .batch import Batch, run_batch
from .climb import Climb, run_climb
from .judge import Subject, resolve
from .shares import shares_of
from .tally import Tally

_FIRST_BATCH, _LONGEST_BATCH = 0.15, 3.0
_BATCHES_TO_APPLY = 5
_LEAST_TURN_OF_CLAIM = 0.5
# A batch is at most this part of its property's share, which may yet change.
_TURNS = 4
# Of so many turns of the search, on a claim with its own generator.
_SCOUTING_TURNS = 3
_SECONDS_BETWEEN_SHARINGS = 1.0
# The search's part of a property's time. Drawing still matters where the margins are level, as
# an exact solver's are, and where matrices get larger than the search goes.
_CLIMBING, _WANDERING, _OURS = 0.9, 0.5, 0.3


class Task(NamedTuple):
    """`is_budgeted` is False for work whose time is not taken from the other properties."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    is_budgeted: bool = True


class Plan(Protocol):
    def next_task(self, tallies: Sequence[Tally], num_workers: int) -> Task | None:
        """Work on the properties that are still open, or None if there is none just now."""

    def finished(self, task: Task) -> None: ...

    def postpone(self, seconds: float) -> None:
        """So much time went to other work, and does not count."""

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
        self._start = time.monotonic()
        self._started: Counter[Subject] = Counter()
        self._climbs: Counter[Subject] = Counter()
        self._running: Counter[Subject] = Counter()
        self._shares: dict[Subject, float] = {}
        self._first_seconds: dict[Subject, float] = {}
        self._next_sharing = 0.0

    def next_task(self, tallies: Sequence[Tally], num_workers: int) -> Task | None:
        owed = [tally for tally in tallies if self._is_owed(tally)]
        cpu_seconds = sum(tally.cpu_seconds for tally in tallies)
        self._spent = cpu_seconds if self._by_cpu else self._elapsed
        left = max(self._seconds - self._spent, 0)
        if not left and (self._by_cpu or not owed):
            return None
        if self._elapsed >= self._next_sharing:
            self._shares = shares_of(tallies)
            self._next_sharing = self._elapsed + _SECONDS_BETWEEN_SHARINGS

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
        return self._turn(tally, seconds, has_time=left > 0, is_owed=bool(owed))

    def _turn(self, tally: Tally, seconds: float, *, has_time: bool, is_owed: bool) -> Task:
        subject = tally.subject
        if isinstance(subject, UserClaim):
            seconds = max(seconds, _LEAST_TURN_OF_CLAIM)
        self._running[subject] += 1
        has_drawn = self._started[subject] >= len(resolve(subject).sources) and tally.seconds
        is_due = has_drawn and tally.search_seconds < _search_share(tally) * tally.seconds
        is_due = is_due and (
            has_time or (isinstance(subject, UserClaim) and not self._climbs[subject])
        )
        if is_due or (tally.starts and not self._climbs[subject]):
            return self._climb(tally, seconds if is_due else 0)
        number = self._started[subject]
        self._started[subject] += 1
        batch = Batch(subject, self._seed, number, seconds, is_owed, tally.keeps_going)
        # Starting up is not the user's time, and a claim that no case meets would take it all.
        is_free = is_owed and (
            isinstance(subject, UserClaim) or (isinstance(subject, Solver) and not number)
        )
        return Task(run_batch, (batch,), not is_free)

    def _climb(self, tally: Tally, seconds: float) -> Task:
        """The first turn also judges what earlier runs saved."""
        subject, number = tally.subject, self._climbs[tally.subject]
        self._climbs[subject] += 1
        starts = [worst.case for worst in tally.worst.values()] + ([] if number else tally.starts)
        steps = max(int(seconds * tally.tried / max(tally.seconds, _FIRST_BATCH)), 1)
        is_scouting = (
            isinstance(subject, UserClaim) and subject.has_own_generator and tally.may_scout
        )
        # They are pickled in another thread, while this one may take in a result.
        archive = copy_of(tally.archive)
        scouted = (
            copy_of(tally.scouted) if is_scouting and number % _TURNS < _SCOUTING_TURNS else None
        )
        settings = seconds, starts, archive, steps, tally.keeps_going, scouted
        climb = Climb(subject, self._seed, number, *settings)
        return Task(run_climb, (climb,))

    def _is_owed(self, tally: Tally) -> bool:
        """However short the budget, a solver meets each of its sources, and so its largest size.

        A user's claim also gets a turn of the search, and every saved case is judged again.
        """
        subject, started = tally.subject, self._started[tally.subject]
        if not isinstance(subject, str) and started < len(resolve(subject).sources):
            return True
        if (isinstance(subject, UserClaim) or tally.starts) and not self._climbs[subject]:
            return not self._running[subject]
        return not (tally.met or self._running[subject]) and started < _BATCHES_TO_APPLY

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    def postpone(self, seconds: float) -> None:
        self._start += seconds

    def finished(self, task: Task) -> None:
        self._running[task.args[0].subject] -= 1

    def facts(self) -> dict[str, Any]:
        return {"seed": self._seed}

    @property
    def share_done(self) -> float:
        return min(1.0, (self._spent if self._by_cpu else self._elapsed) / self._seconds)


def _search_share(tally: Tally) -> float:
    subject, kind = tally.subject, resolve(tally.subject).kind
    if isinstance(subject, str):
        return _OURS * any(kind.matrix(worst.case) for worst in tally.worst.values())
    is_level = isinstance(subject, Solver) and (subject.is_exact or subject.needs_kernels)
    return _CLIMBING if tally.worst and not is_level else _WANDERING
