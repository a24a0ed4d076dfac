"""A worker's other unit of work: a few seconds of the worst-case search on one property.

A trip to the sandbox costs more than a cheap check, so the whole search runs inside it. It leaves
each case in a file before the check, and so a crash or a hang can be traced to its case.
"""

import mmap
import pickle
import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random
from typing import IO, Any

from msadh.model.instance import Instance

from ..cases.nearby import plain_names
from ..checks import quick_optimum
from ..checks.margins import notes
from ..sandbox import Crash, Hang
from ..search import goals
from ..search.annealing import Annealer, Archive, Scores, copy_of
from ..search.spaces import Space
from ..solvers.solver import Solver
from .batch import generation_error
from .judge import Judge, Judgement, Subject, describe, own_judge, resolve, run_check
from .scouting import scout
from .tally import Tally

_TRAIL_BYTES = 1 << 24
# For starting up, and for compiling the kernel.
_GRACE_SECONDS = 120.0
_ALARM = str(signal.strsignal(signal.SIGALRM))
_MOST_REPEATS = 2000
_SCOUTING_SHARE = 0.7


@dataclass(frozen=True)
class Climb:
    """A turn of the search.

    Attributes
    ----------
    starts
        Cases to judge first, besides those of the archive.
    steps
        About how many checks there is time for.
    scouted
        The archive of `scouting`, if the turn is to start with that.
    """

    subject: Subject
    seed: int
    number: int
    seconds: float
    starts: Sequence[Any]
    archive: Archive
    steps: int
    keep_going: bool = False
    scouted: Archive | None = None


class _Over(BaseException):
    """Not an Exception, so that no generator is blamed for it."""


def run_climb(climb: Climb, judge: Judge | None = None) -> list[Tally]:
    judge, subject, start = judge or own_judge(), climb.subject, time.monotonic()
    if isinstance(subject, Solver) and subject.function is None:
        tally = _search(climb, partial(run_check, resolve(subject)))
    else:
        tally = _search_in_sandbox(climb, judge)
    tally.seconds = tally.search_seconds = time.monotonic() - start
    return [tally]


def _search_in_sandbox(climb: Climb, judge: Judge) -> Tally:
    sandbox, limit = judge.home_of(climb.subject)
    with tempfile.NamedTemporaryFile() as trail:
        trail.truncate(_TRAIL_BYTES)
        patience = climb.seconds + limit + _GRACE_SECONDS
        try:
            return sandbox.call(_search_here, climb, trail.name, limit, time_limit=patience)
        except (Crash, Hang) as error:
            tally = Tally(climb.subject, keeps_going=climb.keep_going)
            try:
                case = _from_trail(trail)
            except pickle.UnpicklingError:
                tally.error = f"the search could not start: {error}"
                return tally
            if climb.scouted is not None and isinstance(case, Instance):
                tally.may_scout = False
                return tally
            judgement = judge.check(climb.subject, case)
            # Our own work counts toward the alarm, so only a death of another kind is believed.
            is_alarm = isinstance(error, Hang) or _ALARM in str(error)
            if not (is_alarm or judgement.fault):
                judgement = Judgement(True, fault=describe(error))
            digest = resolve(climb.subject).kind.digest(case)
            tally.record(case, digest, judgement, is_searched=True)
            return tally


def _search_here(climb: Climb, trail_name: str, limit: float) -> Tally:
    subject = climb.subject
    tested = subject.to_property(here=True) if isinstance(subject, Solver) else resolve(subject)
    if isinstance(subject, Solver):
        subject.import_here()
    with Path(trail_name).open("r+b") as file, mmap.mmap(file.fileno(), 0) as trail, _fatal_alarm():

        def check(case: Any) -> Judgement:
            pickled = _to_trail(case)
            trail[: len(pickled)] = pickled
            signal.setitimer(signal.ITIMER_REAL, limit)
            try:
                return run_check(tested, case)
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)

        return _search(climb, check)


def _to_trail(case: Any) -> bytes:
    """A matrix's numbers alone take a tenth of the time."""
    if isinstance(case, Instance):
        return pickle.dumps((True, (case.must, case.allowed, case.weights, case.scale)))
    return pickle.dumps((False, case))


def _from_trail(trail: IO[bytes]) -> Any:
    is_matrix, case = pickle.load(trail)
    return Instance(*plain_names(len(case[0]), len(case[2])), *case) if is_matrix else case


@contextmanager
def _fatal_alarm() -> Iterator[None]:
    """It ends the process even inside compiled code."""
    before = signal.signal(signal.SIGALRM, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGALRM, before)


def _search(climb: Climb, check: Callable[[Any], Judgement]) -> Tally:
    tested = resolve(climb.subject)
    tally = Tally(climb.subject, keeps_going=climb.keep_going)
    tally.archive = copy_of(climb.archive)
    known = [best.case for by_size in climb.archive.values() for best in by_size.values()]
    space = Space(tested, [*climb.starts, *known])
    start, cpu_start = time.monotonic(), time.process_time()
    remembered: dict[object, Scores] = {}
    starts, repeats = [case for case in map(space.admit, climb.starts) if case], 0

    def judge(case: Any) -> Scores:
        nonlocal repeats
        spent, repeats = time.monotonic() - start, repeats + 1
        is_late = spent > climb.seconds and not starts
        if is_late or repeats > _MOST_REPEATS or not tally.is_open:
            raise _Over
        if case is None:
            return {goals.PRECONDITION: 0}
        matrix = tested.kind.matrix(case)
        key = (matrix.must, matrix.allowed, matrix.weights) if matrix else case
        if key not in remembered:
            quick_optimum.load_if_worthwhile()
            judgement, repeats = check(case), 0
            tally.record(case, tested.kind.digest(case), judgement, is_searched=True)
            scores = goals.scores_of(judgement.ratios, notes.optimum)
            remembered[key] = scores if judgement.applied else goals.nearness(notes.hints)
        return remembered[key]

    rng = Random(f"{climb.seed} {tested.name} search {climb.number}")
    annealer = Annealer(space, judge, tally.archive, rng, climb.steps)
    with suppress(_Over), quick_optimum.searching():
        try:
            while starts:
                annealer.visit(starts[-1])
                starts.pop()
            if climb.scouted is not None:
                tally.scouted = climb.scouted
                starts.append(scout(tested, check, tally, rng, _SCOUTING_SHARE * climb.seconds))
                annealer.visit(starts[-1])
                starts.pop()
            annealer.search(is_first=not climb.number)
        except Exception as error:
            tally.error = generation_error(error)
    tally.cpu_seconds = time.process_time() - cpu_start
    return tally
