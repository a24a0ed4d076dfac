"""Run a property's check on one case, and say how it went."""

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
from ..checks.property import NotApplicable, Property, Ratio, Violation
from ..sandbox import Crash, Hang, Sandbox
from ..solvers.solver import Solver
from .reach import Line, Tracer

Subject = str | Solver
"""What stands for a property between processes: its name, or the solver that it tests."""

_KINDS = {Violation: "wrong", Hang: "hang", Crash: "crash"}
_tracers: defaultdict[Subject, Tracer] = defaultdict(Tracer)


class Fault(NamedTuple):
    """How a check failed. The kind is wrong, hang, crash, or the name of an exception."""

    kind: str
    message: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


class Judgement(NamedTuple):
    """`lines` are those that the process has not reported for this property before."""

    applied: bool
    ratios: Mapping[str, Ratio] = {}
    fault: Fault | None = None
    lines: Sequence[Line] = ()
    cpu_seconds: float = 0.0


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

    def check(self, subject: Subject, case: Any, lowered: Lowered | None = None) -> Judgement:
        return self.check_all([subject], case, lowered)[0]

    def check_all(
        self, subjects: Sequence[Subject], case: Any, lowered: Lowered | None = None
    ) -> list[Judgement]:
        """One trip to the sandbox for all, unless one of them brings it down."""
        limit = max((resolve(subject).time_limit or 0 for subject in subjects), default=0)
        if not limit:
            return _check_here(subjects, case, {})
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
            judgement = _run(tested, case)
        judgements.append(judgement._replace(lines=lines, cpu_seconds=time.process_time() - start))
    return judgements


def _run(tested: Property, case: Any) -> Judgement:
    try:
        return Judgement(True, dict(tested.check(case) or {}))
    except NotApplicable:
        return Judgement(False)
    except Exception as error:
        return Judgement(True, fault=describe(error))


def describe(error: Exception) -> Fault:
    if type(error) in _KINDS:
        return Fault(_KINDS[type(error)], str(error))
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return Fault(type(error).__name__, f"{error} ({Path(frame.filename).name}:{frame.lineno})")
