"""What each solver did on each input, kept in a file so that a killed benchmark resumes."""

import json
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Self

from msadh.errors import InputError
from msadh.runtime.files import write_atomically

VERSION = 1
OURS = "msadh"


class Outcome(StrEnum):
    OPTIMAL = "optimal"
    HEURISTIC = "heuristic"
    """It finished, with a tree and no claim that the tree is the best."""
    TIMED_OUT = "timed out"
    BROKEN_OFF = "broken off"
    FAILED = "failed"
    CANNOT_TAKE = "cannot take"


@dataclass(frozen=True)
class Run:
    """`history` has (solving seconds, cost) for each improvement."""

    outcome: Outcome
    cost: float | None = None
    bound: float | None = None
    solving_seconds: float | None = None
    process_seconds: float | None = None
    megabytes: float | None = None
    limit: float | None = None
    note: str = ""
    history: list[list[float]] = field(default_factory=list)

    def cost_after(self, seconds: float) -> float | None:
        if self.solving_seconds is not None and self.solving_seconds <= seconds:
            return self.cost
        return min((cost for when, cost in self.history if when <= seconds), default=None)


@dataclass
class Row:
    taxa: int
    characters: int
    runs: dict[str, Run] = field(default_factory=dict)

    def lacks(self, solver: str, limit: float) -> bool:
        """Whether the solver has yet to run, or timed out under a shorter limit."""
        run = self.runs.get(solver)
        return run is None or (run.outcome is Outcome.TIMED_OUT and (run.limit or 0) < limit)


@dataclass
class Results:
    machine: str
    rows: dict[str, Row] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            stored = json.loads(path.read_text())
            if stored["version"] != VERSION:
                raise ValueError(f"its version is not {VERSION}")
            results = cls(stored["machine"])
            for name, row in stored["rows"].items():
                runs = {
                    solver: Run(**run | {"outcome": Outcome(run["outcome"])})
                    for solver, run in row["runs"].items()
                }
                results.rows[name] = Row(row["taxa"], row["characters"], runs)
        except (AttributeError, KeyError, OSError, TypeError, ValueError) as error:
            raise InputError(f"cannot resume from these results: {error}", str(path)) from None
        return results

    def save(self, path: Path) -> None:
        write_atomically(path, json.dumps({"version": VERSION, **asdict(self)}, indent=1))
