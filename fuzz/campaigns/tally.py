"""What has been seen of one property."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from msadh.model.instance import Instance

from ..cases.thresholds import Lowered
from ..checks.margins import OVER_OPTIMUM, Measure, Shown
from ..search.annealing import Archive, merge
from .judge import Fault, Judgement, Subject, resolve
from .reach import Line

_MOST_OTHER_FAULTS = 7


@dataclass(frozen=True)
class Failure:
    """A failing case.

    Attributes
    ----------
    lowered
        The thresholds that it fails under.
    is_minimal
        No single step of shrinking keeps the fault.
    first_step, next_step
        The steps between these have been tried on this case in vain.
    keeps_its_sort
        Shrinking keeps the fault's wording, and not only its kind.
    answer
        The wrong tree, if the check scored one.
    flakiness
        How replays of the case differed, if they did.
    plainest
        A smaller matrix that fails too, but which the claim's own generator may never make.
    """

    case: Any
    fault: Fault
    lowered: Lowered = field(default_factory=dict)
    is_minimal: bool = False
    first_step: int = 0
    next_step: int = 0
    keeps_its_sort: bool = False
    answer: Shown | None = None
    flakiness: str | None = None
    plainest: Any = None

    def is_repeated_by(self, fault: Fault | None) -> bool:
        if fault is None or fault.kind != self.fault.kind:
            return False
        return not self.keeps_its_sort or fault.sort == self.fault.sort


class Worst(NamedTuple):
    ratio: Measure
    case: Any
    file: Path | None = None
    is_flaky: bool = False


class Seen(NamedTuple):
    """A judged case: its distinct rows if it is a matrix, and its cost over the optimum if any."""

    rows: int | None = None
    ratio: float | None = None
    has_failed: bool = False
    is_searched: bool = False


@dataclass
class Tally:
    """The counts for one property.

    Attributes
    ----------
    met
        Each distinct case that met the hypothesis, by its digest.
    worst, worst_by_rows
        For each margin's label, the worst case; and the worst value for each number of rows.
    keeps_going, others
        It stays open after a failure; then each further sort of fault has a tally of its own.
    starts
        The cases that earlier runs saved.
    archive, search_seconds
        The best cases of the worst-case search, and the part of `seconds` that it took.
    scouted, outsider, may_scout
        The same of `scouting`; a matrix on which it saw the claim fail; and whether it is safe.
    explanation
        The files of the trees and their figure, beside the failure's `file`.
    unsaved
        Why a witness or an explanation could not be written. That fails nothing.
    unjudged
        How many cases of each number of distinct rows were turned down.
    reached
        The lines that its checks were seen to run, each with the `seconds` spent by then.
    error
        Why the property could not be run, or its failure not saved.
    """

    subject: Subject
    tried: int = 0
    met: dict[bytes, Seen] = field(default_factory=dict)
    worst: dict[str, Worst] = field(default_factory=dict)
    seconds: float = 0.0
    failure: Failure | None = None
    file: Path | None = None
    error: str | None = None
    unjudged: Counter[int] = field(default_factory=Counter)
    reached: dict[Line, float] = field(default_factory=dict)
    cpu_seconds: float = 0.0
    worst_by_rows: dict[tuple[str, int], Measure] = field(default_factory=dict)
    keeps_going: bool = False
    others: list["Tally"] = field(default_factory=list)
    starts: list[Any] = field(default_factory=list)
    archive: Archive = field(default_factory=dict)
    scouted: Archive = field(default_factory=dict)
    outsider: Instance | None = None
    may_scout: bool = True
    search_seconds: float = 0.0
    unsaved: str | None = None
    explanation: list[Path] = field(default_factory=list)

    @property
    def name(self) -> str:
        return resolve(self.subject).name

    @property
    def has_failed(self) -> bool:
        return not (self.failure is None and self.error is None)

    @property
    def is_open(self) -> bool:
        return self.error is None and (self.keeps_going or self.failure is None)

    @property
    def status(self) -> str:
        if self.has_failed:
            return "failed"
        return "held" if self.met else "never applied"

    @property
    def findings(self) -> list["Tally"]:
        """A tally for each sort of fault."""
        return [self, *self.others] if self.has_failed else []

    def record(
        self,
        case: Any,
        digest: bytes,
        judgement: Judgement,
        *,
        lowered: Lowered | None = None,
        is_searched: bool = False,
    ) -> None:
        self.tried += 1
        self.cpu_seconds += judgement.cpu_seconds
        self.reached |= dict.fromkeys(judgement.lines, 0.0)
        rows, excess = resolve(self.subject).kind.rows(case), judgement.ratios.get(OVER_OPTIMUM)
        if judgement.applied:
            ratio = excess.value if excess else None
            self._keep_seen(digest, Seen(rows, ratio, bool(judgement.fault), is_searched))
        elif rows is not None and not is_searched:
            self.unjudged[rows] += 1
        for label, measure in judgement.ratios.items():
            self._keep_if_worse(label, Worst(measure, case))
            self.keep_by_rows(label, rows, measure)
        if judgement.fault:
            failure = Failure(case, judgement.fault, lowered or {}, answer=judgement.answer)
            self._keep_failure(replace(failure, keeps_its_sort=self.keeps_going))

    def absorb(self, other: "Tally") -> None:
        self.tried += other.tried
        for digest, seen in other.met.items():
            self._keep_seen(digest, seen)
        self.unjudged += other.unjudged
        self.seconds += other.seconds
        self.search_seconds += other.search_seconds
        self.cpu_seconds += other.cpu_seconds
        for line in other.reached:
            self.reached.setdefault(line, self.seconds)
        for label, worst in other.worst.items():
            self._keep_if_worse(label, worst)
        for (label, rows), measure in other.worst_by_rows.items():
            self.keep_by_rows(label, rows, measure)
        merge(self.archive, other.archive)
        merge(self.scouted, other.scouted)
        self.outsider = self.outsider or other.outsider
        self.may_scout &= other.may_scout
        for finding in other.findings:
            if finding.failure:
                self._keep_failure(finding.failure)
        self.error = self.error or other.error

    def _keep_seen(self, digest: bytes, seen: Seen) -> None:
        """Of a case that comes again, perhaps in another order, the worst outcome counts."""
        old = self.met.setdefault(digest, seen)
        if old != seen:
            worse = max(old, seen, key=lambda one: (one.has_failed, one.ratio or 0))
            self.met[digest] = worse._replace(is_searched=old.is_searched and seen.is_searched)

    def _keep_failure(self, failure: Failure) -> None:
        if self.failure is None:
            self.failure = failure
        elif self.keeps_going and len(self.others) < _MOST_OTHER_FAULTS:
            known = (finding.failure for finding in self.findings)
            if not any(one and one.is_repeated_by(failure.fault) for one in known):
                self.others.append(Tally(self.subject, failure=failure))

    def _keep_if_worse(self, label: str, worst: Worst) -> None:
        if label not in self.worst or worst.ratio.severity > self.worst[label].ratio.severity:
            self.worst[label] = worst

    def keep_by_rows(self, label: str, rows: int | None, measure: Measure) -> None:
        if rows is not None:
            known = self.worst_by_rows.setdefault((label, rows), measure)
            if measure.severity > known.severity:
                self.worst_by_rows[label, rows] = measure
