"""What one run of the gate is about: msadh itself, a user's solver, or a file of claims.

Each owns a part of a baseline's entries, and leaves the rest as it is.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.text.display import format_cost

from ..campaigns.judge import Subject, own_judge
from ..campaigns.subjects import choose_subjects
from ..checks.margins import notes
from ..checks.property import Violation
from ..claims.files import UserClaim
from ..sandbox import Crash, Hang
from ..solvers.answers import tolerance
from ..solvers.solver import Solver
from .baselines import SOLVER, BaselineEntry, is_solver
from .regressions import MatrixReplay, Regression, failed_run, find_optimum, measure_msadh

# A solver that fails on a matrix is run again, to tell a change from chance.
_REPEATS = 2


@dataclass(frozen=True)
class ReplayRules:
    """What holds for every matrix of a run.

    Attributes
    ----------
    seconds
        To prove one optimum.
    is_our_corpus
        It has matrices that may be too large for a solver. A user's own are given at any size.
    needs_costs
        The baseline keeps track of solvers, so one that it has no cost for has not passed.
    """

    seconds: float
    update: bool = False
    is_our_corpus: bool = False
    needs_costs: bool = False


@dataclass(frozen=True)
class GatedMsadh:
    """`is_chosen` says that the campaign's properties were picked by patterns."""

    subjects: Sequence[Subject]
    is_chosen: bool = False
    label = "msadh"

    def without(self, entry: BaselineEntry) -> BaselineEntry:
        return replace(entry, costs={k: cost for k, cost in entry.costs.items() if is_solver(k)})

    def replay(
        self, instance: Instance, entry: BaselineEntry | None, rules: ReplayRules
    ) -> MatrixReplay:
        replay = measure_msadh(instance, rules.seconds)
        if entry and replay.optimum is not None:
            replay.compare(entry)
            if entry.optimum is None:
                replay.findings.append(Regression("new cost", "the baseline has no optimum for it"))
            for name in entry.costs.keys() - replay.costs.keys() - self.without(entry).costs.keys():
                lost = Regression("worsened approximation", f"{name} no longer gives a tree")
                replay.findings.append(lost)
        return replay


@dataclass(frozen=True)
class GatedSolver:
    solver: Solver
    name: str = SOLVER

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and re.fullmatch(r"[\w.+-]+", self.name)):
            raise InputError("a solver's name may hold only letters, digits and _ . + -")

    @property
    def label(self) -> str:
        return SOLVER if self.name == SOLVER else f"{SOLVER}:{self.name}"

    @property
    def subjects(self) -> Sequence[Subject]:
        return [self.solver]

    def without(self, entry: BaselineEntry) -> BaselineEntry:
        return replace(entry, costs={k: cost for k, cost in entry.costs.items() if k != self.label})

    def replay(
        self, instance: Instance, entry: BaselineEntry | None, rules: ReplayRules
    ) -> MatrixReplay:
        """It is held against the baseline's optimum, which only an update proves afresh."""
        has_cost = entry is not None and self.label in entry.costs
        if obstacle := self._obstacle(instance, rules):
            lost = Regression("skipped matrix", f"the baseline has a cost for it, but {obstacle}")
            return MatrixReplay(findings=[lost] * has_cost, skipped=obstacle)
        if entry and entry.optimum is not None and not rules.update:
            replay = MatrixReplay(entry.optimum)
        else:
            replay = find_optimum(instance, rules.seconds)
        if replay.optimum is not None:
            self._measure(instance, replay, replay.optimum)
        if entry and not replay.findings:
            replay.compare(entry, tolerance(instance))
            if rules.needs_costs and not has_cost:
                replay.findings.append(
                    Regression("new cost", f"the baseline has none for {self.label}")
                )
        is_blamed = any(finding.kind != "new cost" for finding in replay.findings)
        if is_blamed and replay.costs and (other := self._other_cost(instance, replay)):
            said = f"its cost was {format_cost(replay.costs[self.label])}, and then {other}"
            replay.findings.append(Regression("flaky solver", said))
        return replay

    def _other_cost(self, instance: Instance, replay: MatrixReplay) -> str | None:
        for _ in range(_REPEATS):
            try:
                cost = self.solver.solve(instance)
            except (Violation, Crash, Hang):
                return "it failed"
            if abs(cost - replay.costs[self.label]) > tolerance(instance):
                return format_cost(cost)
        return None

    def _obstacle(self, instance: Instance, rules: ReplayRules) -> str | None:
        solver = self.solver
        if not (solver.unknowns or instance.is_complete):
            return "it has unknown entries, which need --unknowns"
        if not (solver.is_weighted or instance.is_unit_weight):
            return "it has weights, which need --weighted"
        if not (instance.num_taxa and instance.num_characters):
            return "it is empty"
        if not solver.takes(instance):
            return "it does not fit the solver's format"
        if rules.is_our_corpus and instance.num_taxa > solver.max_taxa:
            return "it is above --max-taxa"
        if rules.is_our_corpus and instance.present.bit_count() > solver.max_width:
            return "it is above --max-characters"
        return None

    def _measure(self, instance: Instance, replay: MatrixReplay, optimum: float) -> None:
        notes.answer = None
        try:
            replay.costs[self.label] = self.solver.solve(instance)
            self.solver.judge(instance, replay.costs[self.label], optimum)
        except (Violation, Crash, Hang) as error:
            kind = "changed optimum" if self.solver.is_exact else "violated claim"
            wrong = Regression(kind, str(error), is_fault=True)
            replay.findings.append(wrong if replay.costs else failed_run(error))
        replay.answer = notes.answer


@dataclass(frozen=True)
class GatedClaims:
    label: str
    claims: Sequence[UserClaim]

    @property
    def subjects(self) -> Sequence[Subject]:
        return self.claims

    def without(self, entry: BaselineEntry) -> BaselineEntry:
        names = {claim.name for claim in self.claims}
        return replace(entry, claims=[name for name in entry.claims if name not in names])

    def replay(
        self, instance: Instance, entry: BaselineEntry | None, rules: ReplayRules
    ) -> MatrixReplay:
        replay = MatrixReplay()
        for claim in self.claims:
            judgement = own_judge().check(claim, instance)
            if fault := judgement.fault:
                kind = "violated claim" if fault.kind == "wrong" else "failed run"
                replay.findings.append(
                    Regression(kind, f"{claim.name}: {fault}", True, fault.traceback)
                )
                replay.answer = replay.answer or judgement.answer
            if judgement.applied:
                replay.claims.append(claim.name)
            elif entry and claim.name in entry.claims:
                said = f"{claim.name} judged it for the baseline, and turns it down now"
                replay.findings.append(Regression("skipped matrix", said))
            else:
                replay.omissions.append(f"{claim.name} turns it down")
        if not replay.claims:
            replay.skipped, replay.omissions = "every claim turns it down", []
        return replay


Candidate = GatedMsadh | GatedSolver | GatedClaims


def choose_candidate(
    solver: Solver | None,
    name: str | None,
    claims: str | os.PathLike[str] | None,
    patterns: Sequence[str],
    timeout: float | None,
) -> Candidate:
    if name is not None and not solver:
        raise InputError("--name is a solver's name, so it needs --solver or --callable")
    subjects = choose_subjects(solver, patterns, claims, timeout)
    if solver:
        return GatedSolver(solver, SOLVER if name is None else name)
    if claims:
        return GatedClaims(str(claims), [one for one in subjects if isinstance(one, UserClaim)])
    return GatedMsadh(subjects, bool(patterns))
