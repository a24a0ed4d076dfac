"""Replay one matrix of a corpus, and hold what comes out against its baseline."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.model.instance import Instance
from msadh.text.display import format_cost

from ..campaigns.judge import describe, own_sandbox
from ..checks.certified import Interval, certify, enclose_optimum
from ..checks.property import Violation
from ..sandbox import Crash, Hang
from ..solvers.solver import Solver, tolerance
from .corpus_files import Record, digest_of

SOLVER = "solver"
_CLAIM_SECONDS = 10.0
_APPROXIMATION_SECONDS = 10.0
_GRACE_SECONDS = 240.0


class Regression(NamedTuple):
    """`is_fault` marks what a new baseline would not mend."""

    kind: str
    message: str
    is_fault: bool = False


@dataclass
class Replay:
    """What one matrix gave. The optimum is None when it was not proved, or not asked for."""

    optimum: float | None = None
    costs: dict[str, float] = field(default_factory=dict)
    findings: list[Regression] = field(default_factory=list)
    improvements: list[str] = field(default_factory=list)

    def to_record(self, instance: Instance, old: Record | None) -> Record:
        """A run of a solver keeps what msadh recorded for the same matrix, and the reverse."""
        assert self.optimum is not None
        digest = digest_of(instance)
        before = old.costs if old and old.digest == digest else {}
        kept = {name: c for name, c in before.items() if SOLVER in self.costs or name == SOLVER}
        return Record(digest, self.optimum, kept | self.costs)


def replay_matrix(
    instance: Instance, record: Record | None, solver: Solver | None, seconds: float, update: bool
) -> Replay:
    """A solver is held against the baseline's optimum, and msadh proves it afresh."""
    notes = []
    if record is None:
        notes.append(Regression("new matrix", "the baseline does not have it"))
    elif record.digest != digest_of(instance):
        notes.append(Regression("changed matrix", "its entries are not those of the baseline"))
        record = None
    if solver and record and not update:
        replay = Replay(record.optimum)
    else:
        try:
            measure = _find_optimum if solver else _measure_msadh
            limit = seconds + _GRACE_SECONDS
            replay = own_sandbox().call(_attempt, measure, instance, seconds, time_limit=limit)
        except (Crash, Hang) as error:
            replay = Replay(findings=[_failed_run(error)])
    replay.findings += notes
    if solver and replay.optimum is not None:
        _measure_solver(solver, instance, replay)
    if record:
        replay.findings += _compare(replay, record, tolerance(instance) if solver else 0)
        if not solver and replay.optimum is not None:
            replay.findings += _unanswered(replay.costs, record)
    return replay


def _attempt(
    measure: Callable[[Instance, float], Replay], instance: Instance, seconds: float
) -> Replay:
    try:
        return measure(instance, seconds)
    except Exception as error:
        return Replay(findings=[_failed_run(error)])


def _failed_run(error: Exception) -> Regression:
    return Regression("failed run", str(describe(error)), True)


def _settled(instance: Instance, interval: Interval, seconds: float) -> Replay:
    if interval.least == interval.most:
        return Replay(instance.to_cost(interval.most))
    message = f"no optimum is proved within {seconds:g} s; raise --time-limit or drop the file"
    return Replay(findings=[Regression("unproved optimum", message, True)])


def _find_optimum(instance: Instance, seconds: float) -> Replay:
    return _settled(instance, enclose_optimum(instance, seconds), seconds)


def _measure_msadh(instance: Instance, seconds: float) -> Replay:
    from msadh.claims import Outcome
    from msadh.claims.methods import VARIANTS
    from msadh.claims.verifier import verify_instance

    replay = _settled(instance, certify(instance, seconds), seconds)
    verification = verify_instance(instance, time_limit=_CLAIM_SECONDS)
    for finding in [*verification.claims, *(row.finding for row in verification.methods)]:
        if finding.outcome is Outcome.VIOLATED:
            message = f"{finding.name}: {finding.detail}"
            replay.findings.append(Regression("violated claim", message, True))
    for variant in VARIANTS:
        # Which minimum a SAT solver returns, and so the tree, changes with its version.
        if "approx" in variant.options.method and not variant.name.endswith("-sat"):
            with suppress(RefusedError):
                options = replace(variant.options, time_limit=_APPROXIMATION_SECONDS)
                if (cost := solve_instance(instance, options).cost) is not None:
                    replay.costs[variant.name.removeprefix("method-")] = cost
    return replay


def _measure_solver(solver: Solver, instance: Instance, replay: Replay) -> None:
    assert replay.optimum is not None
    try:
        replay.costs[SOLVER] = solver.solve(instance)
        solver.judge(instance, replay.costs[SOLVER], replay.optimum)
    except (Violation, Crash, Hang) as error:
        if SOLVER not in replay.costs:
            replay.findings.append(_failed_run(error))
        else:
            kind = "changed optimum" if solver.is_exact else "violated claim"
            replay.findings.append(Regression(kind, str(error), True))


def _compare(replay: Replay, record: Record, slack: float) -> Iterator[Regression]:
    if replay.optimum is not None and replay.optimum != record.optimum:
        yield Regression("changed optimum", _change(record.optimum, replay.optimum))
    for name, cost in replay.costs.items():
        before = record.costs.get(name, cost)
        if cost < before - slack:
            replay.improvements.append(f"{name}: {_change(before, cost)}")
        elif cost > before + slack and not (name == SOLVER and replay.findings):
            yield Regression("worsened approximation", f"{name}: {_change(before, cost)}")


def _unanswered(costs: Mapping[str, float], record: Record) -> Iterator[Regression]:
    for name in sorted(record.costs.keys() - costs.keys() - {SOLVER}):
        yield Regression("worsened approximation", f"{name} no longer gives a tree")


def _change(before: float, after: float) -> str:
    return f"was {format_cost(before)}, is now {format_cost(after)}"
