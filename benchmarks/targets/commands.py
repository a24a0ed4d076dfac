"""Measure the command line, a whole process at a time."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass

from benchmarks.harness import show_cost, show_seconds
from benchmarks.process import Finished, measure
from msadh.text.display import format_gap

OVERSTAY_SECONDS = 2
"""By how much a run may overstay its time limit."""
HEADER = ["Status", "Cost", "Bound", "Gap", "Seconds", "MB"]
_PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class Answer:
    """What `msadh solve` or `msadh check` said, and what that took."""

    status: str
    cost: float | None
    bound: float | None
    seconds: float
    megabytes: float

    @property
    def is_optimal(self) -> bool:
        return self.status == "optimal"

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.bound is None:
            return None
        return 1 - self.bound / self.cost if self.cost else 0.0

    def cells(self) -> list[str]:
        quality = [self.status, show_cost(self.cost), show_cost(self.bound), format_gap(self.gap)]
        return [*quality, show_seconds(self.seconds), f"{self.megabytes:,.0f}"]


def msadh(
    *words: object, seconds: float = 0, environment: Mapping[str, str] | None = None
) -> Finished:
    """It is stopped well after the `seconds` that it should take."""
    command = [sys.executable, "-m", "msadh", *words]
    return measure(command, seconds + _PATIENCE_SECONDS, environment=environment)


def ask(*words: object, seconds: float, environment: Mapping[str, str] | None = None) -> Answer:
    process = msadh(*words, "--json", seconds=seconds, environment=environment)
    try:
        said = json.loads(process.stdout)
    except ValueError:
        said = {}
    status = said.get("status", "timed out" if process.timed_out else "failed")
    if process.exit_code:
        print(f"msadh {' '.join(map(str, words))}: {process.complaint}", file=sys.stderr)
        status = "failed" if status in ("optimal", "feasible") else status
    cost, bound = said.get("cost"), said.get("lower_bound")
    return Answer(status, cost, bound, process.seconds, process.megabytes)


def solve(*words: object, seconds: float, environment: Mapping[str, str] | None = None) -> Answer:
    return ask("solve", *words, "--time-limit", seconds, seconds=seconds, environment=environment)
