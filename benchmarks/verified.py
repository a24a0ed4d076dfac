"""Time the verified checker beside the Python one, on each real matrix that a solve proves."""

import json
import resource
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import (
    describe_machine,
    make_parser,
    run_command,
    show_seconds,
    show_verdict,
    table,
)
from benchmarks.process import measure
from benchmarks.reference import read_dense, read_references
from msadh.proofs import lean

_MOST_TIMES, _MOST_SECONDS = 10, 10.0
"""The target: the verified checker keeps within one of these."""
_HANG_SECONDS = 3600


def _matrices(data: Path | None) -> Iterator[tuple[str, list[object]]]:
    for row in read_references(data):
        yield row.name, [row.matrix, *(["--priors", row.priors] if row.priors else [])]
    for dense in read_dense(data):
        yield dense.matrix.stem, [dense.matrix]


def _run(*arguments: object) -> tuple[dict[str, Any], float, float]:
    """Its report, the processor time of all its processes, and the peak of the largest."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    finished = measure([sys.executable, "-m", "msadh", *arguments, "--json"], _HANG_SECONDS)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return json.loads(finished.stdout or "{}"), seconds, finished.megabytes


def main() -> None:
    parser = make_parser("verified", __doc__)
    parser.add_argument("--most-seconds", type=float, default=60, help="for each solve")
    options = parser.parse_args()
    lean.program()
    rows, unproved = [], []
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof.json.gz")
        for name, reading in _matrices(options.data):
            if not any(text in name for text in options.inputs):
                continue
            limit = ["--time-limit", options.most_seconds]
            if (
                _run("solve", *reading, *limit, "--certificate", proof)[0].get("status")
                != "optimal"
            ):
                unproved.append(name)
                continue
            plain = _run("check", *reading, proof)[1]
            report, seconds, megabytes = _run("check", *reading, proof, "--verified")
            status = report.get("status", "failed")
            is_met = status == "optimal" and seconds <= max(_MOST_TIMES * plain, _MOST_SECONDS)
            figures = show_seconds(plain), show_seconds(seconds), f"{megabytes:.0f}"
            rows.append([name, status, *figures, show_verdict(is_met)])
    header = ["Matrix", "Verified as", "Python, CPU s", "Lean, CPU s", "Lean, MB", "Target"]
    print(table(describe_machine(), header, rows))
    print("Not proved in time:", ", ".join(unproved) or "none")


if __name__ == "__main__":
    run_command(main)
