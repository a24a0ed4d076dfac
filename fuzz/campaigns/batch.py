"""A worker's unit of work: one short, seeded run of cases on one property."""

import random
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from hypothesis.strategies import SearchStrategy

from ..cases import thresholds
from ..cases.kinds import taken
from ..cases.smaller import with_a_run_removed
from ..checks.margins import Measure
from ..checks.property import NotApplicable
from ..claims.files import UserClaim
from ..sandbox import traceback_of
from .exploration import explore
from .judge import Judge, Judgement, Subject, own_judge, resolve
from .tally import Failure, Tally

_FIRST_CASES, _DOUBLINGS = 25, 4
# A plain draw costs a tenth of one by Hypothesis.
_DRAWS_PER_CASE = 8
# One large case can take seconds, so the sizes open up fourfold with each batch.
_FIRST_ROWS = 120
_SECONDS_TO_APPLY, _SECONDS_FOR_CLAIM_TO_APPLY = 10.0, 1.0
_HYPOTHESIS_SHRINK_SECONDS = 5.0


@dataclass(frozen=True)
class Batch:
    """The seed, the property and the number decide the cases. Time only cuts them short.

    Attributes
    ----------
    must_apply
        Run over time, if need be, until a case meets the hypothesis.
    keep_going
        A failure does not end it.
    """

    subject: Subject
    seed: int
    number: int
    seconds: float
    must_apply: bool = False
    keep_going: bool = False


class _Stop(BaseException):
    """Not an Exception, so that Hypothesis lets it through."""


class _Failed(Exception):
    pass


def run_batch(batch: Batch, judge: Judge | None = None) -> list[Tally]:
    """A property's sources of cases take the batches in turn."""
    tested, tally = resolve(batch.subject), Tally(batch.subject, keeps_going=batch.keep_going)
    source = tested.sources[batch.number % len(tested.sources)]
    rng = random.Random(f"{batch.seed} {tested.name} {batch.number}")
    count = _FIRST_CASES << min(batch.number // len(tested.sources), _DOUBLINGS)
    start, cpu_start = time.monotonic(), time.thread_time()
    attempt = _attempts(batch, judge or own_judge(), tally)
    try:
        if isinstance(source, SearchStrategy):
            explore(source, attempt, rng.getrandbits(64), count)
        else:
            for _ in range(_DRAWS_PER_CASE * count):
                with suppress(NotApplicable):
                    attempt(source(rng))
    except (_Stop, _Failed):
        pass
    except Exception as error:
        tally.error = generation_error(error)
    tally.seconds = time.monotonic() - start
    tally.cpu_seconds += time.thread_time() - cpu_start
    return [tally]


def generation_error(error: Exception) -> str:
    cause = f"{type(error).__name__}: {error}"
    return f"its cases could not be generated: {cause}\n{traceback_of(error)}"


def _attempts(batch: Batch, judge: Judge, tally: Tally) -> Callable[[Any], Mapping[str, Measure]]:
    """A function that judges a case and counts it, and raises when the batch is over."""
    tested = resolve(batch.subject)
    kind = tested.kind
    judgements: dict[object, Judgement] = {}
    end = time.monotonic() + batch.seconds
    is_claim = isinstance(batch.subject, UserClaim)
    grace = _SECONDS_FOR_CLAIM_TO_APPLY if is_claim else _SECONDS_TO_APPLY
    is_ours = isinstance(batch.subject, str)
    most_rows = _FIRST_ROWS << 2 * min(batch.number, _DOUBLINGS)

    def draw_thresholds(case: Any, digest: bytes) -> thresholds.Lowered:
        if not is_ours:
            return {}
        rng = random.Random(f"{batch.seed} {batch.number} {digest.hex()}")
        return thresholds.draw(rng, kind.rows(case) or 0, tested.may_weaken)

    def attempt(case: Any) -> Mapping[str, Measure]:
        nonlocal end
        is_waiting = batch.must_apply and not tally.met
        if judgements and time.monotonic() > end + is_waiting * grace:
            raise _Stop
        if is_ours and (kind.rows(case) or 0) > most_rows:
            return {}
        digest = kind.digest(case)
        shrinking = None if tally.is_open else tally.failure
        lowered = shrinking.lowered if shrinking else draw_thresholds(case, digest)
        # A solver may depend on the order of the rows, which the digest leaves out.
        key = digest, getattr(kind.matrix(case), "must", None)
        if key not in judgements:
            judgements[key] = judge.check(batch.subject, case, lowered)
            if len(judgements) == 1 and batch.seconds and not (is_ours or batch.number):
                # The first check pays for starting up and for imports.
                end = time.monotonic() + batch.seconds
            if not shrinking:
                tally.record(case, digest, judgements[key], lowered=lowered)
                if not tally.is_open:
                    end = time.monotonic() + _HYPOTHESIS_SHRINK_SECONDS
        fault = judgements[key].fault
        if fault and tally.failure and not tally.is_open and tally.failure.is_repeated_by(fault):
            tally.failure = replace(tally.failure, case=case, fault=fault)
            raise _Failed if kind.shrink_by_hypothesis else _Stop
        return judgements[key].ratios

    return attempt


def shrink(
    subject: Subject, failure: Failure, seconds: float, judge: Judge | None = None
) -> Failure:
    """Take smaller cases that fail in the same way, until there is none or time is up."""
    judge = judge or own_judge()
    end = time.monotonic() + seconds
    while True:
        steps = enumerate(_simpler(subject, failure))
        for step, (offer, lowered) in islice(steps, failure.next_step, None):
            case = taken(offer)
            judgement = Judgement(False) if case is None else judge.check(subject, case, lowered)
            if (fault := judgement.fault) and failure.is_repeated_by(fault):
                failure = replace(failure, case=case, fault=fault, lowered=lowered)
                # The steps that have just been tried in vain are tried again last.
                failure = replace(failure, answer=judgement.answer, first_step=step, next_step=step)
                break
            if time.monotonic() > end:
                return replace(failure, next_step=step + 1)
        else:
            failure = replace(failure, is_minimal=not failure.first_step, first_step=0, next_step=0)
        if failure.is_minimal or time.monotonic() > end:
            return failure


def _simpler(subject: Subject, failure: Failure) -> Iterator[tuple[Any, thresholds.Lowered]]:
    """Thresholds go back to their defaults first, so that those left point at the fault."""
    values = list(failure.lowered.items())
    for kept in with_a_run_removed(len(values)):
        yield failure.case, dict(values[place] for place in kept)
    yield from ((case, failure.lowered) for case in resolve(subject).kind.smaller(failure.case))
