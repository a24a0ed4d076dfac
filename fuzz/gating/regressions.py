"""What the replay of one matrix gives, and how that is held against its baseline."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.model.instance import Instance
from msadh.text.display import format_cost, list_some

from ..campaigns.judge import describe, own_sandbox
from ..checks.certified import Interval, certify, enclose_optimum
from ..sandbox import Crash, Hang
from .baselines import BaselineEntry

_CLAIM_SECONDS = 10.0
_APPROXIMATION_SECONDS = 10.0
_GRACE_SECONDS = 240.0


class Regression(NamedTuple):
    """`is_fault` marks what a new baseline would not mend."""

    kind: str
    message: str
    is_fault: bool = False
    traceback: str = ""


@dataclass
class MatrixReplay:
    """What one matrix gave.

    Attributes
    ----------
    optimum
        None when it was not proved, or not asked for.
    claims
        The user's claims whose preconditions it met.
    skipped
        Why nothing judged it, if nothing did.
    omissions
        What was left undone on a matrix that was judged.
    answer
        The matrix as a user's solver got it, and the tree that it gave.
    is_matrix
        False if it only holds a finding about a file that is gone, or about a claim.
    """

    optimum: float | None = None
    costs: dict[str, float] = field(default_factory=dict)
    claims: list[str] = field(default_factory=list)
    findings: list[Regression] = field(default_factory=list)
    improvements: list[str] = field(default_factory=list)
    skipped: str | None = None
    omissions: list[str] = field(default_factory=list)
    answer: Any = None
    is_matrix: bool = True

    def compare(self, entry: BaselineEntry, slack: float = 0) -> None:
        if self.optimum is not None and entry.optimum not in (None, self.optimum):
            self.findings.append(
                Regression("changed optimum", _change(entry.optimum, self.optimum))
            )
        for name, cost in self.costs.items():
            before = entry.costs.get(name, cost)
            said = f"{name}: {_change(before, cost)}"
            if cost < before - slack:
                self.improvements.append(said)
            elif cost > before + slack:
                self.findings.append(Regression("worsened approximation", said))


def find_optimum(instance: Instance, seconds: float) -> MatrixReplay:
    return _in_sandbox(_find_optimum, instance, seconds)


def measure_msadh(instance: Instance, seconds: float) -> MatrixReplay:
    """A certified optimum, the claims of ``msadh verify``, and the approximations' costs."""
    return _in_sandbox(_measure_msadh, instance, seconds)


def _in_sandbox(
    measure: Callable[[Instance, float], MatrixReplay], instance: Instance, seconds: float
) -> MatrixReplay:
    try:
        limit = seconds + _GRACE_SECONDS
        return own_sandbox().call(_attempt, measure, instance, seconds, time_limit=limit)
    except (Crash, Hang) as error:
        return MatrixReplay(findings=[failed_run(error)])


def _attempt(
    measure: Callable[[Instance, float], MatrixReplay], instance: Instance, seconds: float
) -> MatrixReplay:
    try:
        return measure(instance, seconds)
    except Exception as error:
        return MatrixReplay(findings=[failed_run(error)])


def failed_run(error: Exception) -> Regression:
    return Regression("failed run", str(fault := describe(error)), True, fault.traceback)


def _settled(instance: Instance, interval: Interval, seconds: float) -> MatrixReplay:
    if interval.least == interval.most:
        return MatrixReplay(instance.to_cost(interval.most))
    message = f"no optimum is proved within {seconds:g} s; raise --time-limit or drop the file"
    return MatrixReplay(findings=[Regression("unproved optimum", message, True)])


def _find_optimum(instance: Instance, seconds: float) -> MatrixReplay:
    return _settled(instance, enclose_optimum(instance, seconds), seconds)


def _measure_msadh(instance: Instance, seconds: float) -> MatrixReplay:
    from msadh.claims import Outcome
    from msadh.claims.methods import VARIANTS
    from msadh.claims.verifier import verify_instance

    replay = _settled(instance, certify(instance, seconds), seconds)
    verification = verify_instance(instance, time_limit=_CLAIM_SECONDS)
    checked = [*verification.claims, *(row.finding for row in verification.methods)]
    for finding in checked:
        if finding.outcome is Outcome.VIOLATED:
            message = f"{finding.name}: {finding.detail}"
            replay.findings.append(Regression("violated claim", message, True))
    if unsettled := [one.name for one in checked if one.outcome is Outcome.SKIPPED]:
        replay.omissions.append(f"too large or too slow for {list_some(unsettled, 3)}")
    for variant in VARIANTS:
        # Which minimum a SAT solver returns, and so the tree, changes with its version.
        if "approx" in variant.options.method and not variant.name.endswith("-sat"):
            with suppress(RefusedError):
                options = replace(variant.options, time_limit=_APPROXIMATION_SECONDS)
                if (cost := solve_instance(instance, options).cost) is not None:
                    replay.costs[variant.name.removeprefix("method-")] = cost
    return replay


def _change(before: float | None, after: float) -> str:
    return f"was {format_cost(before)}, is now {format_cost(after)}"
