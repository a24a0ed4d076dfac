"""What came of writing a SAT proof, or of checking one."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Self

from msadh.text.display import format_cost

SUBJECTS = {
    "tree": "the cheapest tree costs {}",
    "cover": "the smallest vertex cover of the conflict graph has size {}",
    "hitting-set": "the smallest set of Steiner parents for the taxa has size {}",
}


@dataclass(frozen=True)
class ProofReport:
    """True only if the minimum is proved.

    Attributes
    ----------
    status
        "unknown" if the run was stopped, and "rejected" if the proof is false.
    problem, minimum
        What is proved.
    message
        All this in words.
    stopped
        Why the run ended early: "time limit", "interrupted" or "memory limit".
    files
        Those that were written or checked, under "dimacs" and "drup".
    """

    status: Literal["proved", "rejected", "unknown"]
    problem: str | None
    minimum: float | None
    message: str
    stopped: str | None = None
    files: dict[str, str] = field(default_factory=dict)

    @classmethod
    def proved(cls, problem: str, minimum: float, **files: str) -> Self:
        message = "proved: " + SUBJECTS[problem].format(format_cost(minimum))
        return cls("proved", problem, minimum, message, files=files)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
