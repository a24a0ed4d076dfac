"""A campaign's findings, as text, JSON and JUnit XML."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

from msadh.text.display import align_columns, printable

from ..solvers.solver import Solver
from . import findings, junit, sizes
from .judge import resolve
from .tally import Tally


class Report(str):
    """What a campaign found. Its interface is `passed`, `to_json()` and its text.

    It is a string because pytest cuts any other message of an `assert` down to a line.
    """

    _tallies: Sequence[Tally]
    _facts: Mapping[str, Any]
    _seconds: float
    _stopped: str | None

    def __new__(
        cls, tallies: Sequence[Tally], facts: Mapping[str, Any], seconds: float, stopped: str | None
    ) -> Self:
        fields = {"_tallies": tallies, "_facts": facts, "_seconds": seconds, "_stopped": stopped}
        blank = super().__new__(cls)
        vars(blank).update(fields)
        report = super().__new__(cls, blank._text())
        vars(report).update(fields)
        return report

    def __getnewargs__(self) -> Any:
        return self._tallies, self._facts, self._seconds, self._stopped

    def __repr__(self) -> str:
        return str(self)

    @property
    def passed(self) -> bool:
        """The run came to its end, and every property applied and held."""
        return not self.stopped and all(tally.status == "held" for tally in self._tallies)

    @property
    def stopped(self) -> str | None:
        """Why the run ended early."""
        is_short = self._facts.get("swept") != self._facts.get("total")
        if is_short and not self._stopped and any(tally.is_open for tally in self._tallies):
            return "time limit"
        return self._stopped

    @property
    def num_checks(self) -> int:
        return sum(tally.tried for tally in self._tallies)

    @property
    def num_failed(self) -> int:
        return sum(tally.status == "failed" for tally in self._tallies)

    def to_json(self) -> dict[str, Any]:
        by_oracle = self._count_by_oracle()
        return {
            "passed": self.passed,
            "stopped": self.stopped,
            **self._facts,
            "seconds": round(self._seconds, 3),
            "checks": self.num_checks,
            "instances": self._count_distinct(self._tallies),
            "oracle_instances": by_oracle,
            "oracle_instances_per_second": round(by_oracle / max(self._seconds, 1e-3), 1),
            "sizes": self._sizes(),
            "properties": [findings.property_json(tally) for tally in self._tallies],
            "failures": [findings.failure_json(finding) for finding in self._findings()],
            "never_applied": [t.name for t in self._tallies if t.status == "never applied"],
        }

    def to_cases(self) -> list[junit.TestCase]:
        cases = []
        for tally in self._tallies:
            outcome = None
            details = [line for one in tally.findings for line in findings.failure_lines(one)]
            if tally.has_failed:
                outcome = "failure"
            elif not tally.met:
                outcome, details = "skipped" if self.stopped else "failure", [tally.status]
            seen = [f"{len(tally.met)} distinct instances met the hypothesis", *_ratios(tally)]
            if most := sizes.most_rows_judged([tally]):
                seen.append(f"the largest had {most} distinct rows")
            cases.append(junit.TestCase(tally.name, outcome, details, seen, tally.seconds))
        if self.stopped:
            cases.append(junit.TestCase("campaign", "error", [self.stopped]))
        return cases

    def _findings(self) -> list[Tally]:
        return [finding for tally in self._tallies for finding in tally.findings]

    def _text(self) -> str:
        rows = [["property", "result", "tried", "met", "worst ratio"]]
        for tally in self._tallies:
            first, *others = _ratios(tally) or [""]
            rows.append(
                [tally.name, tally.status, f"{tally.tried:,}", f"{len(tally.met):,}", first]
            )
            rows += [["", "", "", "", ratio] for ratio in others]
        parts = [align_columns(rows, right=(2, 3))]
        if classes := self._sizes():
            parts.append(sizes.to_table(classes))
        for tally in self._tallies:
            is_shown = tally.is_open and not isinstance(tally.subject, str)
            if is_shown and (lines := findings.worst_lines(tally)):
                parts.append("\n  ".join([f"Worst cases of {printable(tally.name)}", *lines]))
        for finding in self._findings():
            lines = findings.failure_lines(finding)
            parts.append("\n  ".join([f"FAILED {printable(finding.name)}", *lines]))
        return "\n\n".join([*parts, self._summary()])

    def _sizes(self) -> list[dict[str, Any]]:
        is_solver = all(isinstance(tally.subject, Solver) for tally in self._tallies)
        return sizes.by_size(self._tallies, with_excess=is_solver)

    def _summary(self) -> str:
        facts, by_oracle = self._facts, self._count_by_oracle()
        if "swept" in facts:
            scope = f"Swept {facts['swept']:,} of {facts['total']:,} instances"
            orders = "every order" if facts["every_order"] else f"up to {facts['orders']:,} orders"
            scope += f", each in {'one order' if facts['orders'] == 1 else orders} of its rows,"
        else:
            scope = (
                f"Seed {facts['seed']}: {self._count_distinct(self._tallies):,} distinct instances"
            )
        scope += f" in {self._seconds:.1f} s"
        if by_oracle:
            rate = by_oracle / max(self._seconds, 1e-3)
            scope += f", {by_oracle:,} of them against an exact oracle ({rate:,.0f} a second)"
        counts = {
            "held": sum(tally.status == "held" for tally in self._tallies),
            "failed": self.num_failed,
            "never applied": sum(tally.status == "never applied" for tally in self._tallies),
        }
        most = sizes.most_rows_judged(self._tallies)
        verdict = "Passed" if self.passed else "FAILED"
        if self.stopped and not self.num_failed:
            verdict = "Unfinished"
        return (
            f"{scope}.\n"
            f"{verdict}{f' ({printable(self.stopped)})' if self.stopped else ''}: "
            + ", ".join(f"{count} {status}" for status, count in counts.items() if count)
            + (f", on up to {most:,} distinct rows." if self.passed and most else ".")
        )

    def _count_by_oracle(self) -> int:
        return self._count_distinct([t for t in self._tallies if resolve(t.subject).oracle])

    @staticmethod
    def _count_distinct(tallies: Sequence[Tally]) -> int:
        return len(set().union(*(tally.met for tally in tallies)))


def _ratios(tally: Tally) -> list[str]:
    return [f"{label}{':' * (' ' in label)} {worst.ratio}" for label, worst in tally.worst.items()]
