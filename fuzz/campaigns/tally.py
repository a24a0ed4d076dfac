"""What has been seen of one property."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..cases.thresholds import Lowered
from ..checks.property import Ratio
from ..checks.truth import OVER_OPTIMUM
from .judge import Fault, Judgement, Subject, resolve
from .reach import Line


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
    """

    case: Any
    fault: Fault
    lowered: Lowered = field(default_factory=dict)
    is_minimal: bool = False
    first_step: int = 0
    next_step: int = 0


class Worst(NamedTuple):
    ratio: Ratio
    case: Any


class Seen(NamedTuple):
    """A judged case: its distinct rows if it is a matrix, and its cost over the optimum if any."""

    rows: int | None = None
    ratio: float | None = None


@dataclass
class Tally:
    """The counts for one property.

    Attributes
    ----------
    met
        Each distinct case that met the hypothesis, by its digest.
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

    @property
    def name(self) -> str:
        return resolve(self.subject).name

    @property
    def is_open(self) -> bool:
        return self.failure is None and self.error is None

    @property
    def status(self) -> str:
        if not self.is_open:
            return "failed"
        return "held" if self.met else "never applied"

    def record(self, case: Any, digest: bytes, judgement: Judgement) -> None:
        self.tried += 1
        self.cpu_seconds += judgement.cpu_seconds
        self.reached |= dict.fromkeys(judgement.lines, 0.0)
        rows, excess = resolve(self.subject).kind.rows(case), judgement.ratios.get(OVER_OPTIMUM)
        if judgement.applied:
            self.met[digest] = Seen(rows, excess.value if excess else None)
        elif rows is not None:
            self.unjudged[rows] += 1
        for label, ratio in judgement.ratios.items():
            self._keep_if_worse(label, Worst(ratio, case))
        if judgement.fault:
            self.failure = Failure(case, judgement.fault)

    def absorb(self, other: "Tally") -> None:
        self.tried += other.tried
        self.met |= other.met
        self.unjudged += other.unjudged
        self.seconds += other.seconds
        self.cpu_seconds += other.cpu_seconds
        for line in other.reached:
            self.reached.setdefault(line, self.seconds)
        for label, worst in other.worst.items():
            self._keep_if_worse(label, worst)
        self.failure = self.failure or other.failure
        self.error = self.error or other.error

    def _keep_if_worse(self, label: str, worst: Worst) -> None:
        if label not in self.worst or worst.ratio.severity > self.worst[label].ratio.severity:
            self.worst[label] = worst
