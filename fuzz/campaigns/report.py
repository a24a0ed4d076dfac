"""A campaign's findings, as text, JSON and JUnit XML."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from msadh.text.display import align_columns, printable, shorten

from ..cases import thresholds
from . import junit, sizes
from .judge import resolve
from .tally import Tally

_LONGEST_CASE = 600


@dataclass(frozen=True, repr=False)
class Report:
    """What a campaign found. Its interface is `passed`, `to_json()` and ``str()``."""

    _tallies: Sequence[Tally]
    _facts: Mapping[str, Any]
    _seconds: float
    _stopped: str | None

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
        by_oracle = self._count_distinct([t for t in self._tallies if resolve(t.subject).oracle])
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
            "properties": [_property_json(tally) for tally in self._tallies],
            "failures": [_failure_json(tally) for tally in self._tallies if not tally.is_open],
            "never_applied": [t.name for t in self._tallies if t.status == "never applied"],
        }

    def to_cases(self) -> list[junit.TestCase]:
        cases = []
        for tally in self._tallies:
            outcome, details = None, _failure_lines(tally)
            if not tally.is_open:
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

    def __str__(self) -> str:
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
            if not tally.is_open:
                parts.append(f"FAILED {tally.name}\n  " + "\n  ".join(_failure_lines(tally)))
        return "\n\n".join([*parts, self._summary()])

    __repr__ = __str__

    def _sizes(self) -> list[dict[str, Any]]:
        is_solver = not any(isinstance(tally.subject, str) for tally in self._tallies)
        return sizes.by_size(self._tallies, with_excess=is_solver)

    def _summary(self) -> str:
        report = self.to_json()
        if "seed" in report:
            scope = f"Seed {report['seed']}: {report['instances']:,} distinct instances"
        else:
            scope = f"Swept {report['swept']:,} of {report['total']:,} instances"
        counts = {
            "held": sum(tally.status == "held" for tally in self._tallies),
            "failed": self.num_failed,
            "never applied": len(report["never_applied"]),
        }
        most = sizes.most_rows_judged(self._tallies)
        verdict = "Passed" if self.passed else "FAILED"
        if self.stopped and not self.num_failed:
            verdict = "Unfinished"
        return (
            f"{scope} in {self._seconds:.1f} s, {report['oracle_instances']:,} of them against "
            f"an exact oracle ({report['oracle_instances_per_second']:,.0f} a second).\n"
            f"{verdict}{f' ({printable(self.stopped)})' if self.stopped else ''}: "
            + ", ".join(f"{count} {status}" for status, count in counts.items() if count)
            + (f", on up to {most:,} distinct rows." if self.passed and most else ".")
        )

    @staticmethod
    def _count_distinct(tallies: Sequence[Tally]) -> int:
        return len(set().union(*(tally.met for tally in tallies)))


def _property_json(tally: Tally) -> dict[str, Any]:
    show = resolve(tally.subject).kind.show
    return {
        "name": tally.name,
        "status": tally.status,
        "tried": tally.tried,
        "met": len(tally.met),
        "most_rows": sizes.most_rows_judged([tally]),
        "seconds": round(tally.seconds, 3),
        "worst": {
            label: {
                "ratio": ratio.value,
                "bound": ratio.bound if ratio.bound < math.inf else None,
                "instance": show(case),
            }
            for label, (ratio, case) in tally.worst.items()
        },
    }


def _failure_json(tally: Tally) -> dict[str, Any]:
    failure = tally.failure
    return {
        "property": tally.name,
        "kind": failure.fault.kind if failure else "error",
        "message": failure.fault.message if failure else tally.error,
        "instance": resolve(tally.subject).kind.show(failure.case) if failure else None,
        "thresholds": dict(failure.lowered) if failure else {},
        "minimal": bool(failure and failure.is_minimal),
        "file": str(tally.file) if tally.file else None,
        "replay": _replay_command(tally),
    }


def _failure_lines(tally: Tally) -> list[str]:
    lines = []
    if tally.failure:
        case = shorten(resolve(tally.subject).kind.show(tally.failure.case), _LONGEST_CASE)
        state = "shrunk to" if tally.failure.is_minimal else "not fully shrunk"
        lines += [str(tally.failure.fault), f"{state}: {case}"]
        if lowered := tally.failure.lowered:
            lines.append(f"with {thresholds.show(lowered)}")
    if replay := _replay_command(tally):
        lines.append(f"replay: {replay}")
    elif tally.file:
        lines.append(f"saved as: {tally.file}")
    if tally.error:
        lines.append(tally.error)
    return [printable(line) for line in lines]


def _replay_command(tally: Tally) -> str | None:
    subject = tally.subject
    options = ["--property", subject] if isinstance(subject, str) else subject.to_options()
    if not (tally.file and options):
        return None
    return shlex.join(["msadh-fuzz", "replay", str(tally.file), *options])


def _ratios(tally: Tally) -> list[str]:
    return [
        f"{label} {ratio.value:.3f}" + f" (bound {ratio.bound:.4g})" * (ratio.bound < math.inf)
        for label, (ratio, _) in tally.worst.items()
    ]
