"""Each real matrix against its target, and the certificate of each proof."""

import sys
from pathlib import Path

from benchmarks.harness import show_cost, show_seconds, show_verdict, table
from benchmarks.reference import Reference
from benchmarks.targets.commands import HEADER, OVERSTAY_SECONDS, Answer, ask, solve

_MOST_MEGABYTES = 2000
_CERTIFICATE_MEGABYTES = 20
_CHECK_SECONDS = 60
# The table rounds costs to three places, and the lower bounds to two.
_COST_ROUNDING, _BOUND_ROUNDING = 0.001, 0.01
_NOTE = f"""\
Every row must also stay under {_MOST_MEGABYTES:,} MB. The time of a `prove` row includes writing
its certificate, unless that made it late: then it is timed again without. A certificate must check
as optimal, in under {_CERTIFICATE_MEGABYTES} MB and {_CHECK_SECONDS} s.
"""


def shortfalls(row: Reference, answer: Answer) -> list[str]:
    if answer.cost is None or answer.gap is None or answer.status == "failed":
        return ["no tree"]
    is_match = row.target == "match"
    faults = {
        "not proved": not is_match and not answer.is_optimal,
        "dearer": answer.cost > row.best + _COST_ROUNDING,
        "below the known bound": answer.cost < (row.lower or 0) - _BOUND_ROUNDING,
        "gap": is_match and answer.gap >= _gap_aim(row),
        "late": answer.seconds > row.seconds + OVERSTAY_SECONDS * is_match,
        "memory": answer.megabytes >= _MOST_MEGABYTES,
    }
    return [fault for fault, is_so in faults.items() if is_so]


def _gap_aim(row: Reference) -> float:
    return 0.02 if row.matrix.parent.name == "lineage" else 0.15


def _target(row: Reference) -> str:
    if row.target == "match":
        return f"≤ {show_cost(row.best)}, gap < {_gap_aim(row):.0%}, {row.seconds:g} s"
    return f"prove in {row.seconds:g} s"


def real_matrices(references: list[Reference], folder: Path) -> str:
    if not references:
        return "### Real matrices\n\nNone was found, so none was run.\n"
    solved, checked = [], []
    for number, row in enumerate(references):
        print(row.name, file=sys.stderr)
        priors = ["--priors", row.priors] if row.priors else []
        certificate = folder / f"certificate-{number}.json.gz"
        certifying = ["--certificate", certificate] if row.target == "prove" else []
        answer = solve(row.matrix, *priors, *certifying, seconds=row.seconds)
        if certifying and answer.is_optimal:
            verdict = ask("check", row.matrix, certificate, *priors, seconds=_CHECK_SECONDS)
            checked.append([row.name, *_certificate_cells(certificate, verdict, answer)])
            if answer.seconds > row.seconds:
                answer = solve(row.matrix, *priors, seconds=row.seconds)
        faults = shortfalls(row, answer)
        judgement = " ".join([show_verdict(not faults), ", ".join(faults)]).strip()
        solved.append([row.name, f"{row.taxa:,}", *answer.cells(), _target(row), judgement])
    check_header = ["Matrix", "Gzipped MB", "Checks as", "Seconds", "Checker's MB", "Verdict"]
    tables = [
        table("Real matrices", ["Matrix", "Taxa", *HEADER, "Target", "Verdict"], solved),
        table("Certificates", check_header, checked),
    ]
    return "\n".join([*tables, _NOTE])


def _certificate_cells(certificate: Path, verdict: Answer, claim: Answer) -> list[str]:
    size = certificate.stat().st_size / 1e6
    is_confirmed = verdict.is_optimal and verdict.cost == claim.cost
    is_met = is_confirmed and size < _CERTIFICATE_MEGABYTES and verdict.seconds < _CHECK_SECONDS
    took = show_seconds(verdict.seconds), f"{verdict.megabytes:,.0f}"
    return [f"{size:.4f}", verdict.status, *took, show_verdict(is_met)]
