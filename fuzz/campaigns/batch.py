"""A worker's unit of work: one short, seeded run of Hypothesis on one property."""

import random
import tempfile
import time
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from typing import Any

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.internal.conjecture import providers

from .judge import Judge, Judgement, Subject, own_judge, resolve
from .tally import Failure, Tally

_FIRST_CASES, _DOUBLINGS = 25, 4
_SECONDS_TO_APPLY = 10.0
_HYPOTHESIS_SHRINK_SECONDS = 5.0


@dataclass(frozen=True)
class Batch:
    """The seed, the property and the number decide the cases. Time only cuts them short.

    Attributes
    ----------
    must_apply
        Run over time, if need be, until a case meets the hypothesis.
    """

    subject: Subject
    seed: int
    number: int
    seconds: float
    must_apply: bool = False


class _Stop(BaseException):
    """Not an Exception, so that Hypothesis lets it through."""


class _Failed(Exception):
    pass


def run_batch(batch: Batch, judge: Judge | None = None) -> list[Tally]:
    """Stops at the first failure."""
    _isolate_hypothesis()
    judge = judge or own_judge()
    tested = resolve(batch.subject)
    tally = Tally(batch.subject)
    outcomes: dict[bytes, Judgement] = {}
    start = time.monotonic()
    end = start + batch.seconds

    @hypothesis.seed(random.Random(f"{batch.seed} {tested.name} {batch.number}").getrandbits(64))
    @_settings(_FIRST_CASES << min(batch.number, _DOUBLINGS))
    @hypothesis.given(tested.cases)
    def explore(case: Any) -> None:
        nonlocal end
        is_waiting = batch.must_apply and not tally.met
        if time.monotonic() > end + is_waiting * _SECONDS_TO_APPLY:
            raise _Stop
        digest = tested.kind.digest(case)
        if digest not in outcomes:
            outcomes[digest] = judge.check(batch.subject, case)
            if tally.failure is None:
                tally.record(case, digest, outcomes[digest])
                if tally.failure:
                    end = time.monotonic() + _HYPOTHESIS_SHRINK_SECONDS
        outcome = outcomes[digest]
        if outcome.fault and tally.failure and outcome.fault.kind == tally.failure.fault.kind:
            tally.failure = Failure(case, outcome.fault)
            raise _Failed if tested.kind.shrink_by_hypothesis else _Stop
        for label, ratio in outcome.ratios.items():
            hypothesis.target(float(ratio.value), label=label)

    try:
        explore()
    except (_Stop, _Failed):
        pass
    except Exception as error:
        tally.error = f"its cases could not be generated: {type(error).__name__}: {error}"
    tally.seconds = time.monotonic() - start
    return [tally]


def shrink(
    subject: Subject, failure: Failure, seconds: float, judge: Judge | None = None
) -> Failure:
    """Take smaller cases that fail in the same way, until there is none or time is up."""
    judge = judge or own_judge()
    smaller = resolve(subject).kind.smaller
    end = time.monotonic() + seconds
    while True:
        for step, case in islice(enumerate(smaller(failure.case)), failure.next_step, None):
            fault = judge.check(subject, case).fault
            if fault and fault.kind == failure.fault.kind:
                # The steps that have just been tried in vain are tried again last.
                failure = Failure(case, fault, first_step=step, next_step=step)
                break
            if time.monotonic() > end:
                return replace(failure, next_step=step + 1)
        else:
            failure = Failure(failure.case, failure.fault, is_minimal=failure.first_step == 0)
        if failure.is_minimal or time.monotonic() > end:
            return failure


def _settings(cases: int) -> hypothesis.settings:
    """Spelled out in full, because Hypothesis changes its defaults where CI is set."""
    phase = hypothesis.Phase
    return hypothesis.settings(
        max_examples=cases,
        derandomize=False,
        database=None,
        deadline=None,
        phases=[phase.generate, phase.target, phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        print_blob=False,
        verbosity=hypothesis.Verbosity.quiet,
    )


@cache
def _isolate_hypothesis() -> None:
    set_hypothesis_home_dir(tempfile.gettempdir())
    # Hypothesis mixes in literals from whichever source files are loaded, and has no setting
    # against it. A seed would then mean other cases on each worker and after each edit.
    if hasattr(providers, "_get_local_constants"):
        providers._get_local_constants = lambda: providers._local_constants
