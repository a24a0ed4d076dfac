"""The hard lineage matrices, real and simulated, each with the check of its certificate."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.harness import show_cost, show_seconds, show_verdict, table
from benchmarks.reference import Dense
from benchmarks.targets.commands import HEADER, Answer, ask, solve
from benchmarks.targets.generated import generate

_MOST_LATENESS = 1.1
_ROUNDING = 1e-5
_SCORING_SECONDS = 240
_HEADER = [*HEADER, "Proof, MB", "Check, s", "Target", "Verdict"]


@dataclass(frozen=True)
class Goal:
    gap: float
    """0 is a proof, and 1 asks for no bound."""
    seconds: float
    gigabytes: float = 4

    def __str__(self) -> str:
        quality = {0.0: "prove", 1.0: "a tree"}.get(self.gap, f"gap < {self.gap:.1%}")
        return f"{quality} in {self.seconds:g} s"


SCALE = {
    3_000: Goal(0, 30),
    10_000: Goal(0.005, 60),
    30_000: Goal(0, 120),
    200_000: Goal(0.03, 120, gigabytes=3),
    1_000_000: Goal(0.15, 600, gigabytes=6),
}


def shortfalls(goal: Goal, most: float, answer: Answer, verdict: Answer) -> list[str]:
    """`most` is the cost to match, and `verdict` is what the checker made of the certificate."""
    if answer.cost is None or answer.bound is None or answer.gap is None:
        return ["no tree"]
    faults = {
        "dearer": answer.cost > most + _ROUNDING,
        "gap": not answer.is_optimal and answer.gap >= goal.gap,
        "late": answer.seconds > goal.seconds * (_MOST_LATENESS if goal.gap else 1),
        "memory": answer.megabytes >= 1000 * goal.gigabytes,
        "not certified": verdict.bound is None or verdict.bound < answer.bound - _ROUNDING,
        "slow to check": verdict.seconds > answer.seconds,
    }
    return [fault for fault, is_so in faults.items() if is_so]


def _solve_and_check(reading: list[object], goal: Goal, most: float, folder: Path) -> list[str]:
    matrix, *flags = reading
    print(matrix, file=sys.stderr)
    certificate = folder / f"{Path(str(matrix)).stem}.json.gz"
    outputs = ["--certificate", certificate, "--newick", folder / "tree.nwk"]
    answer = solve(*reading, *outputs, "--memory-limit", goal.gigabytes, seconds=goal.seconds)
    verdict = ask("check", matrix, certificate, *flags, seconds=2 * goal.seconds)
    size = f"{certificate.stat().st_size / 1e6:.2f}" if certificate.exists() else "-"
    faults = shortfalls(goal, most, answer, verdict)
    judgement = " ".join([show_verdict(not faults), ", ".join(faults)]).strip()
    return [*answer.cells(), size, show_seconds(verdict.seconds), str(goal), judgement]


def dense_matrices(matrices: list[Dense], most_seconds: float, folder: Path) -> str:
    rows = [
        [
            *(row.matrix.stem, f"{row.taxa:,}", show_cost(row.published)),
            *_solve_and_check(
                [row.matrix], Goal(row.gap, min(row.seconds, most_seconds)), row.best, folder
            ),
        ]
        for row in matrices
    ]
    return table("Dense lineage matrices", ["Matrix", "Taxa", "Published", *_HEADER], rows)


def scale(sizes: list[int], most_seconds: float, folder: Path) -> str:
    rows = []
    for cells in sizes:
        true_tree = folder / "true.nwk"
        matrix, *flags = generate(folder, f"lineage --taxa {cells}", "--tree", true_tree)
        truth = ask("score", matrix, true_tree, *flags, seconds=_SCORING_SECONDS).cost
        goal = replace(SCALE[cells], seconds=min(SCALE[cells].seconds, most_seconds))
        measured = _solve_and_check([matrix, *flags], goal, truth or 0, folder)
        rows.append([f"{cells:,}", show_cost(truth), *measured])
    return table("Simulated lineage matrices", ["Cells", "True tree", *_HEADER], rows)
