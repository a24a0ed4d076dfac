"""The options of one run of the gate. Each is obeyed, or refused here."""

import math
from dataclasses import dataclass
from pathlib import Path

from msadh.errors import InputError

from ..solvers.solver import Solver
from .baselines import SOLVER
from .candidates import Candidate, GatedClaims, GatedSolver
from .corpus_files import BASELINE_NAME, OWN_CORPUS

DEFAULT_SECONDS, DEFAULT_TIME_LIMIT = 30.0, 120.0


@dataclass(frozen=True)
class GateSettings:
    """As the keywords of `gate`. None stands for an option that was not given."""

    candidate: Candidate
    corpus: Path | None = None
    baseline: Path | None = None
    update: bool = False
    seconds: float | None = None
    seed: int | None = None
    keep_going: bool = False
    time_limit: float | None = None
    out: Path | None = None
    junit: Path | None = None
    markdown: Path | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.campaign_seconds < math.inf:
            raise InputError("--seconds must be a number from 0 up")
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError("--time-limit must be a number above 0")
        if not self.campaign_seconds and (self.seed is not None or self.keep_going):
            raise InputError("--seed and --keep-going need a campaign: give --seconds above 0")
        if isinstance(self.candidate, GatedClaims):
            self._check_for_claims()
        elif isinstance(self.candidate, GatedSolver):
            self._check_for_solver(self.candidate.solver)
        elif self.candidate.is_chosen and not self.campaign_seconds:
            raise InputError("--property needs a campaign: give --seconds above 0")

    @property
    def folder(self) -> Path | None:
        """Claims get no corpus but the user's, as ours lies outside most generators' range."""
        return self.corpus or (None if isinstance(self.candidate, GatedClaims) else OWN_CORPUS)

    @property
    def baseline_path(self) -> Path:
        return self.baseline or (self.corpus or OWN_CORPUS) / BASELINE_NAME

    @property
    def campaign_seconds(self) -> float:
        default = 0 if self.update else DEFAULT_SECONDS
        return default if self.seconds is None else self.seconds

    def _check_for_claims(self) -> None:
        if self.time_limit is not None:
            raise InputError("a claim has a limit of its own: give --timeout, not --time-limit")
        if not self.corpus and (self.update or self.baseline or not self.campaign_seconds):
            raise InputError("with claims, --update, --baseline and --seconds 0 need a corpus")

    def _check_for_solver(self, solver: Solver) -> None:
        if (self.update or self.candidate.label != SOLVER) and not (self.corpus or self.baseline):
            raise InputError("name a --baseline file of your own for the solver's costs")
        has_sizes = solver.max_taxa != Solver.max_taxa or solver.max_characters is not None
        if has_sizes and self.corpus and self.seconds == 0:
            raise InputError(
                "--max-taxa and --max-characters need a campaign: your own matrices are given to "
                "the solver at any size"
            )
