"""Run a property's check on one case, and say how it went."""

import math
import re
import time
import traceback
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from .. import properties
from ..cases.thresholds import Lowered, applied
from ..checks.margins import OVER_OPTIMUM, Margin, Measure, Ratio, Shown, notes
from ..checks.property import NotApplicable, Property, Violation
from ..claims.files import UserClaim
from ..sandbox import Crash, Hang, Sandbox, traceback_of
from ..solvers.solver import Solver
from .reach import Line, Tracer

Subject = str | Solver | UserClaim
"""What stands for a property between processes: our name for it, a solver, or a user's claim."""

_KINDS = {Violation: "wrong", Hang: "hang", Crash: "crash"}
_PARTICULARS = re.compile(r"'[^']*'|[-+.\d]+")
_tracers: defaultdict[Subject, Tracer] = defaultdict(Tracer)


class Fault(NamedTuple):
    """How a check failed. The kind is wrong, hang, crash, or the name of an exception."""

    kind: str
    message: str
    traceback: str = ""

    @property
    def sort(self) -> str:
        """The same for two faults that differ only in their numbers and quotations."""
        return _PARTICULARS.sub("", str(self))

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


class Judgement(NamedTuple):
    """How one check went.

    Attributes
    ----------
    lines
        Those that the process has not reported for this property before.
    costs, answer
        What the answers to the case cost, and the last tree that was scored, if the check failed.
    """

    applied: bool
    ratios: Mapping[str, Measure] = {}
    fault: Fault | None = None
    lines: Sequence[Line] = ()
    cpu_seconds: float = 0.0
    costs: Sequence[float] = ()
    answer: Shown | None = None


@cache
def resolve(subject: Subject) -> Property:
    return properties.named(subject) if isinstance(subject, str) else subject.to_property()


class Judge:
    """Runs checks in a sandbox, which may hold a planted bug.

    Parameters
    ----------
    patience
        The share of each property's time limit to wait before calling it a hang.
    """

    def __init__(self, sandbox: Sandbox, patience: float = 1.0) -> None:
        self._sandbox = sandbox
        self._patience = patience

    def home_of(self, subject: Subject) -> tuple[Sandbox, float]:
        """The process that runs the code under test, and the seconds that one run may take."""
        if isinstance(subject, Solver):
            return subject.sandbox, subject.timeout
        return self._sandbox, (resolve(subject).time_limit or 0) * self._patience

    def check(self, subject: Subject, case: Any, lowered: Lowered | None = None) -> Judgement:
        return self.check_all([subject], case, lowered)[0]

    def check_all(
        self, subjects: Sequence[Subject], case: Any, lowered: Lowered | None = None
    ) -> list[Judgement]:
        """One trip to the sandbox for all, unless one of them brings it down."""
        limit = max((resolve(subject).time_limit or 0 for subject in subjects), default=0)
        if not limit:
            return _check_here(subjects, case, {})
        if len(subjects) > 1 and any(isinstance(subject, Solver) for subject in subjects):
            return [self.check(subject, case, lowered) for subject in subjects]
        try:
            return self._sandbox.call(
                _check_here, subjects, case, lowered or {}, time_limit=limit * self._patience
            )
        except (Hang, Crash) as error:
            if len(subjects) == 1:
                return [Judgement(True, fault=describe(error))]
            return [self.check(subject, case, lowered) for subject in subjects]


@cache
def own_sandbox() -> Sandbox:
    """A worker's sandbox for the code as it is. It ends with the worker."""
    return Sandbox()


def own_judge() -> Judge:
    return Judge(own_sandbox())


def _check_here(subjects: Sequence[Subject], case: Any, lowered: Lowered) -> list[Judgement]:
    judgements = []
    for subject in subjects:
        tested, start = resolve(subject), time.process_time()
        # Someone else's solver is the only subject of its campaign, and the sweep has no budget.
        is_traced = isinstance(subject, str) and len(subjects) == 1
        watch = _tracers[subject].watching() if is_traced else nullcontext(list[Line]())
        with applied(lowered), watch as lines:
            judgement = run_check(tested, case)
        judgements.append(judgement._replace(lines=lines, cpu_seconds=time.process_time() - start))
    return judgements


def run_check(tested: Property, case: Any) -> Judgement:
    """In this process. `notes` then holds what else the check noted."""
    notes.clear(tested.kind.matrix(case))
    fault = None
    try:
        returned = tested.check(case)
        notes.measures.update(returned or {})
    except NotApplicable:
        return Judgement(False)
    except Exception as error:
        fault = describe(error)
    measures, best = notes.measures, notes.optimum
    if best and len(notes.costs) == 1:
        # An optimal answer to a bound that allows no more is no near miss.
        exact = Margin(notes.costs[0], best) if notes.costs[0] == best else None
        measures = {k: m for k, m in measures.items() if not (isinstance(m, Margin) and m == exact)}
        measures.setdefault(OVER_OPTIMUM, Ratio(notes.costs[0] / best, math.inf))
    answer = notes.answer if fault else None
    return Judgement(True, measures, fault, costs=notes.costs, answer=answer)


def describe(error: Exception) -> Fault:
    if type(error) in _KINDS:
        return Fault(_KINDS[type(error)], str(error), getattr(error, "traceback", ""))
    frame = traceback.extract_tb(error.__traceback__)[-1]
    said = str(error) or notes.comparison
    place = f"{Path(frame.filename).name}:{frame.lineno}"
    return Fault(type(error).__name__, f"{said} ({place})".strip(), traceback_of(error))
