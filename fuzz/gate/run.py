"""One run of the gate: the corpus against its baseline, and the campaign's report."""

from collections.abc import Iterator
from concurrent.futures import as_completed
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.former import FORMER_READING
from msadh.text.display import printable

from ..campaigns import junit
from ..campaigns.report import Report
from ..campaigns.workers import Workers
from ..solvers.solver import Solver
from . import corpus_files
from .regressions import Regression, Replay, replay_matrix


class Gate:
    def __init__(
        self, folder: Path | None, baseline: Path | None, solver: Solver | None, update: bool
    ) -> None:
        self.baseline = baseline or (folder or corpus_files.OWN_CORPUS) / corpus_files.BASELINE_NAME
        self._records = corpus_files.read_baseline(self.baseline) if self.baseline.exists() else {}
        # An update stores today's reading of every file.
        stored = {} if update else self._records
        self._matrices = corpus_files.read_corpus(folder or corpus_files.OWN_CORPUS, stored)
        if not (update or self.baseline.exists()):
            raise InputError("there is no baseline yet; write it with --update", str(self.baseline))
        self._solver = solver
        self._update = update
        self._is_updated = False
        self._replays: dict[str, Replay] = {}
        self._skipped = [
            name
            for name, instance in self._matrices.items()
            if solver and not _suits(solver, instance, is_ours=folder is None)
        ]
        if len(self._skipped) == len(self._matrices):
            raise InputError("the solver takes none of the matrices; see --unknowns and --weighted")
        self.campaign: Report | None = None

    def replay(self, workers: Workers, seconds: float) -> Iterator[tuple[int, int]]:
        """Yields how many matrices are done, and of how many."""
        futures = {
            workers.submit(
                replay_matrix,
                instance,
                self._records.get(name),
                self._solver,
                seconds,
                self._update,
            ): name
            for name, instance in self._matrices.items()
            if name not in self._skipped
        }
        for done, future in enumerate(as_completed(futures), 1):
            self._replays[futures[future]] = future.result()
            yield done, len(futures)

    def update_baseline(self) -> None:
        """A fault is not something to get used to, so it leaves the baseline as it is."""
        if any(finding.is_fault for _, finding in self._findings()):
            return
        records = {name: self._records[name] for name in self._skipped if name in self._records}
        for name, replay in self._replays.items():
            old = self._records.get(name)
            records[name] = replay.to_record(self._matrices[name], old)
        corpus_files.write_baseline(self.baseline, records)
        self._is_updated = True

    @property
    def corpus_passed(self) -> bool:
        return self._is_updated or not self._findings()

    @property
    def passed(self) -> bool:
        return self.corpus_passed and (self.campaign is None or self.campaign.passed)

    def to_json(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "updated": self._is_updated,
            "matrices": len(self._replays),
            "skipped": self._skipped,
            "findings": [
                {"file": name, "kind": finding.kind, "message": finding.message}
                for name, finding in self._findings()
            ],
            "improvements": self._improvements(),
            "notes": self._notes(),
            "campaign": self.campaign.to_json() if self.campaign else None,
        }

    def to_junit(self) -> str:
        lines: dict[str, list[str]] = {name: [] for name in sorted(self._replays)}
        for name, finding in [] if self._is_updated else self._findings():
            lines.setdefault(name, []).append(f"{finding.kind}: {finding.message}")
        cases = [
            junit.TestCase(f"corpus.{name}", "failure" if found else None, found)
            for name, found in lines.items()
        ]
        return junit.to_xml(cases + (self.campaign.to_cases() if self.campaign else []))

    def __str__(self) -> str:
        lines = [str(self.campaign), ""] if self.campaign else []
        for name, finding in self._findings():
            mark = "accepted" if self._is_updated else "FAILED"
            lines.append(f"{mark} {name}: {finding.kind}: {finding.message}")
        lines += [f"improved {improvement}" for improvement in self._improvements()]
        lines += map(printable, self._notes())
        count = f"Corpus: {len(self._replays)} replayed"
        if self._skipped:
            count += f", {len(self._skipped)} skipped as beyond the solver's options"
        if self._is_updated:
            verdict = f"Wrote {self.baseline}."
        elif self._update:
            verdict = "The baseline was not written."
        else:
            verdict = "The gate passed." if self.passed else "The gate FAILED."
            findings = [finding for _, finding in self._findings()]
            if (findings or self._improvements()) and not any(f.is_fault for f in findings):
                verdict += " If the corpus's changes are right, accept them with --update."
        return "\n".join([*lines, f"{count}. {verdict}"])

    def _findings(self) -> list[tuple[str, Regression]]:
        gone = Regression("missing matrix", "the baseline has it, and the corpus does not")
        found = [(name, gone) for name in self._records if name not in self._matrices]
        found += [(name, one) for name, replay in self._replays.items() for one in replay.findings]
        return sorted(found)

    def _notes(self) -> list[str]:
        return [
            f"{name}: {note}"
            for name, instance in self._matrices.items()
            for note in instance.notes
            if note.startswith(FORMER_READING)
        ]

    def _improvements(self) -> list[str]:
        return sorted(
            f"{name}: {line}"
            for name, replay in self._replays.items()
            for line in replay.improvements
        )


def _suits(solver: Solver, instance: Instance, is_ours: bool) -> bool:
    """A user's own matrices are given whatever their size."""
    is_small = (
        instance.num_taxa <= solver.max_taxa and instance.present.bit_count() <= solver.max_width
    )
    return solver.takes(instance) and (is_small or not is_ours)
