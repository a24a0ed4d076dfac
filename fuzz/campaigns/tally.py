"""What has been seen of one property."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..checks.property import Ratio
from .judge import Fault, Judgement, Subject, resolve


@dataclass(frozen=True)
class Failure:
    """A failing case.

    Attributes
    ----------
    is_minimal
        No single step of shrinking keeps the fault.
    first_step, next_step
        The steps between these have been tried on this case in vain.
    """

    case: Any
    fault: Fault
    is_minimal: bool = False
    first_step: int = 0
    next_step: int = 0


class Worst(NamedTuple):
    ratio: Ratio
    case: Any


@dataclass
class Tally:
    """The counts for one property.

    Attributes
    ----------
    met
        A digest of each distinct case that met the hypothesis.
    error
        Why the property could not be run, or its failure not saved.
    """

    subject: Subject
    tried: int = 0
    met: set[bytes] = field(default_factory=set)
    worst: dict[str, Worst] = field(default_factory=dict)
    seconds: float = 0.0
    failure: Failure | None = None
    file: Path | None = None
    error: str | None = None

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

    def record(self, case: Any, digest: bytes, outcome: Judgement) -> None:
        self.tried += 1
        if outcome.applied:
            self.met.add(digest)
        for label, ratio in outcome.ratios.items():
            self._keep_if_worse(label, Worst(ratio, case))
        if outcome.fault:
            self.failure = Failure(case, outcome.fault)

    def absorb(self, other: "Tally") -> None:
        self.tried += other.tried
        self.met |= other.met
        self.seconds += other.seconds
        for label, worst in other.worst.items():
            self._keep_if_worse(label, worst)
        self.failure = self.failure or other.failure
        self.error = self.error or other.error

    def _keep_if_worse(self, label: str, worst: Worst) -> None:
        if label not in self.worst or worst.ratio.severity > self.worst[label].ratio.severity:
            self.worst[label] = worst
