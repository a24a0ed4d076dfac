"""What one run of the gate has found so far, and whether that is a pass."""

from dataclasses import dataclass, field
from pathlib import Path

from ..campaigns.report import Report
from .regressions import MatrixReplay, Regression


@dataclass
class GateOutcome:
    """The replay of each matrix by its name, and the campaign's report.

    Attributes
    ----------
    written
        The baseline, if an update replaced it. Its findings are then accepted.
    interruption
        Why the replay of the corpus ended early.
    """

    label: str
    wants_update: bool
    replays: dict[str, MatrixReplay] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    campaign: Report | None = None
    written: Path | None = None
    interruption: str | None = None

    @property
    def stopped(self) -> str | None:
        return self.interruption or (self.campaign.stopped if self.campaign else None)

    @property
    def is_sound(self) -> bool:
        """The run came to its end, and found nothing that a new baseline would not mend."""
        has_fault = any(finding.is_fault for _, finding in self.findings)
        return not (has_fault or self.stopped) and (self.campaign is None or self.campaign.passed)

    @property
    def passed(self) -> bool:
        return self.is_sound and not self.has_failures

    @property
    def has_failures(self) -> bool:
        """Something failed, whether or not the run was stopped."""
        is_refuted = bool(self.campaign and self.campaign.num_failed)
        return is_refuted or bool(self.findings and not self.written)

    @property
    def findings(self) -> list[tuple[str, Regression]]:
        return sorted((name, one) for name, each in self.replays.items() for one in each.findings)

    @property
    def improvements(self) -> list[str]:
        return sorted(
            f"{k}: {line}" for k, one in self.replays.items() for line in one.improvements
        )

    @property
    def omissions(self) -> list[str]:
        return sorted(f"{k}: {line}" for k, one in self.replays.items() for line in one.omissions)

    @property
    def skips(self) -> dict[str, str]:
        return {name: one.skipped for name, one in sorted(self.replays.items()) if one.skipped}

    @property
    def num_judged(self) -> int:
        return sum(replay.is_matrix and not replay.skipped for replay in self.replays.values())

    def verdict(self) -> str:
        counts = f"Corpus: {self.num_judged} replayed, {len(self.skips)} skipped. "
        counts = counts if self.replays else ""
        if self.written:
            return f"{counts}Wrote {self.written}."
        verdict = "The gate passed." if self.passed else "The gate FAILED."
        if self.stopped and not self.has_failures:
            verdict = f"The gate is unfinished ({self.stopped})."
        if self.wants_update:
            verdict += " The baseline was not written."
        elif self.is_sound and (self.findings or self.improvements):
            verdict += " If the corpus's changes are right, accept them with --update."
        return counts + verdict
