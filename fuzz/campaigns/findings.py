"""One property's failures and worst cases, as lines of text and as JSON."""

import math
import shlex
from bisect import bisect_left
from typing import Any

from msadh.text.display import align_columns, printable, shorten

from ..cases import thresholds
from ..checks.margins import Margin, Measure
from ..claims.files import UserClaim
from . import sizes
from .judge import resolve
from .tally import Tally

_LONGEST_CASE = 600
# Up to 14 rows, where the search goes, each size has a line of its own.
_CLASS_ENDS = (*range(1, 15), 30, 100, 300, 1000)


def property_json(tally: Tally) -> dict[str, Any]:
    show = resolve(tally.subject).kind.show
    return {
        "name": tally.name,
        "status": tally.status,
        "tried": tally.tried,
        "met": len(tally.met),
        "failed": sum(seen.has_failed for seen in tally.met.values()),
        "most_rows": sizes.most_rows_judged([tally]),
        "seconds": round(tally.seconds, 3),
        "fails_outside_generator": _outsider(tally),
        "worst": {
            label: {
                **_measure_json(worst.ratio),
                "instance": show(worst.case),
                "file": worst.file and str(worst.file),
                "flaky": worst.is_flaky,
                "by_size": [
                    {"rows": rows, **_measure_json(measure)}
                    for rows, measure in _by_size(tally, label).items()
                ],
            }
            for label, worst in tally.worst.items()
        },
    }


def _measure_json(measure: Measure) -> dict[str, float | None]:
    if isinstance(measure, Margin):
        return {"ratio": measure.share, "bound": 1, "left": measure.value, "right": measure.bound}
    return {"ratio": measure.value, "bound": measure.bound if measure.bound < math.inf else None}


def _by_size(tally: Tally, label: str) -> dict[int, Measure]:
    """The worst of each class of sizes, by its own number of distinct rows."""
    found = [(rows, one) for (name, rows), one in tally.worst_by_rows.items() if name == label]
    found.sort(key=lambda pair: pair[1].severity)
    return dict(sorted({bisect_left(_CLASS_ENDS, pair[0]): pair for pair in found}.values()))


def worst_lines(tally: Tally) -> list[str]:
    """For a user's claim or solver: each margin's witness, and its worst value by size."""
    lines = []
    for label, worst in tally.worst.items():
        by_size = _by_size(tally, label)
        if isinstance(worst.ratio, Margin) or worst.ratio.value > 1:
            lines += [f"{label}: {worst.ratio}", f"  on: {_show(tally, worst.case)}"]
            lines += [f"  saved as: {worst.file}"] * bool(worst.file)
            lines += ["  flaky: a replay of it gave a milder value"] * worst.is_flaky
            table = [[f"{rows:,}", str(measure)] for rows, measure in by_size.items()]
            if len(table) > 1:
                text = align_columns([["distinct rows", "worst"], *table], right=[0])
                lines += ["  " + line for line in text.splitlines()]
    if outsider := _outsider(tally):
        lines.append(f"it fails on a matrix that its generator was not seen to make: {outsider}")
        lines.append("  `any_matrix=True` makes that a failure, and `given_that` can rule it out")
    return [printable(line) for line in [*lines, *filter(None, [tally.unsaved])]]


def _outsider(tally: Tally) -> str | None:
    return _show(tally, tally.outsider) if tally.outsider and not tally.failure else None


def failure_json(tally: Tally) -> dict[str, Any]:
    failure = tally.failure
    return {
        "property": tally.name,
        "kind": failure.fault.kind if failure else "error",
        "message": failure.fault.message if failure else tally.error,
        "traceback": (failure and failure.fault.traceback) or None,
        "flaky": bool(failure and failure.flakiness),
        "instance": resolve(tally.subject).kind.show(failure.case) if failure else None,
        "thresholds": dict(failure.lowered) if failure else {},
        "minimal": bool(failure and failure.is_minimal and not failure.flakiness),
        "file": str(tally.file) if tally.file else None,
        "explanation": list(map(str, tally.explanation)),
        "replay": _replay_command(tally),
    }


def failure_lines(tally: Tally) -> list[str]:
    lines, subject = [], tally.subject
    if failure := tally.failure:
        is_minimal = failure.is_minimal and not failure.flakiness
        state = "shrunk to" if is_minimal else "not fully shrunk"
        lines += [str(failure.fault), f"{state}: {_show(tally, failure.case)}"]
        lines += [f"flaky: {failure.flakiness}"] * bool(failure.flakiness)
        if failure.plainest:
            lines.append(f"outside its generator, also: {_show(tally, failure.plainest)}")
        is_bare = resolve(subject).kind.matrix(failure.case) is failure.case
        if is_bare and isinstance(subject, UserClaim) and subject.has_own_generator:
            lines.append("its generator did not make this matrix; `given_that` can rule it out")
        if failure.lowered:
            lines.append(f"with {thresholds.show(failure.lowered)}")
    if replay := _replay_command(tally):
        lines.append(f"replay: {replay}")
    elif tally.file:
        lines.append(f"saved as: {tally.file}")
    lines += [f"see: {path}" for path in tally.explanation]
    for text in (failure and failure.fault.traceback, tally.error, tally.unsaved):
        lines += (text or "").splitlines()
    return [printable(line) for line in lines]


def _show(tally: Tally, case: Any) -> str:
    return shorten(resolve(tally.subject).kind.show(case), _LONGEST_CASE)


def _replay_command(tally: Tally) -> str | None:
    subject = tally.subject
    options = ["--property", subject] if isinstance(subject, str) else subject.to_options()
    if not (tally.file and options):
        return None
    return shlex.join(["msadh-fuzz", "replay", str(tally.file), *options])
