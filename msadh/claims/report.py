"""What `verify` found, as data and as a table."""

from dataclasses import dataclass
from typing import Any

from msadh.claims import CLAIMS, Finding, Outcome
from msadh.text.display import align_columns, format_cost


@dataclass(frozen=True)
class MethodRow:
    """One method or variant. `method` is what follows --method; `cost` is None with no tree."""

    method: str
    guarantee: str
    finding: Finding
    cost: float | None
    lower_bound: float | None
    seconds: float | None


@dataclass(frozen=True, repr=False)
class Verification:
    """Every method and every claim, held against the oracles on one instance.

    Attributes
    ----------
    optimum
        None when the oracles could not tell. It then lies from `lower_bound` to `best_cost`.
    oracle
        The oracle that proved the optimum. None too when a tree simply met the lower bound.
    stopped
        "interrupted" after Ctrl-C.
    """

    optimum: float | None
    lower_bound: float
    best_cost: float | None
    oracle: str | None
    methods: tuple[MethodRow, ...]
    claims: tuple[Finding, ...]
    seconds: float
    stopped: str | None = None

    @property
    def counts(self) -> dict[Outcome, int]:
        """Over the methods and the claims together."""
        findings = [*(row.finding for row in self.methods), *self.claims]
        return {outcome: sum(f.outcome is outcome for f in findings) for outcome in Outcome}

    @property
    def passed(self) -> bool:
        """Something held, and nothing was violated. See `counts` for what was skipped."""
        return self.counts[Outcome.HELD] > 0 and not self.counts[Outcome.VIOLATED]

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "optimum": self.optimum,
            "lower_bound": self.lower_bound,
            "best_cost": self.best_cost,
            "oracle": self.oracle,
            "counts": {outcome.name.lower(): count for outcome, count in self.counts.items()},
            "methods": [
                _finding_to_dict(row.finding)
                | {key: value for key, value in vars(row).items() if key != "finding"}
                for row in self.methods
            ],
            "claims": [_finding_to_dict(finding) for finding in self.claims],
            "seconds": round(self.seconds, 3),
            "stopped": self.stopped,
        }

    def summary(self) -> str:
        optimum = format_cost(self.optimum)
        methods = [("method", "cost", "optimum", "guarantee", "outcome", "")]
        methods += [
            (row.method, format_cost(row.cost), optimum, row.guarantee, *_cells(row.finding))
            for row in self.methods
        ]
        claims = [("claim", "outcome", ""), *((f.name, *_cells(f)) for f in self.claims)]
        tables = align_columns(methods, right=(1, 2)), align_columns(claims)
        return "\n\n".join([self._headline(), *tables, self._tally()])

    def _headline(self) -> str:
        if self.optimum is not None:
            return (
                f"optimum {format_cost(self.optimum)} ({self.oracle or 'a tree meets the bound'})"
            )
        bound = f"no oracle proved the optimum; it is at least {format_cost(self.lower_bound)}"
        return (
            bound
            if self.best_cost is None
            else f"{bound} and at most {format_cost(self.best_cost)}"
        )

    def _tally(self) -> str:
        return ", ".join(f"{count} {outcome}" for outcome, count in self.counts.items())

    def __repr__(self) -> str:
        return f"<Verification: {self._tally()}>"


def _cells(finding: Finding) -> tuple[str, str]:
    is_violated = finding.outcome is Outcome.VIOLATED
    return finding.outcome.upper() if is_violated else finding.outcome, finding.detail


def _finding_to_dict(finding: Finding) -> dict[str, Any]:
    return {
        "name": finding.name,
        "statement": next(claim.statement for claim in CLAIMS if claim.name == finding.name),
        "outcome": finding.outcome.value,
        "detail": finding.detail,
    }
