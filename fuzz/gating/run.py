"""One run of the gate: the corpus against its baseline, then the campaign."""

from collections.abc import Callable
from concurrent.futures import as_completed
from dataclasses import replace
from pathlib import Path

from msadh.errors import InputError
from msadh.readers.former import READ_DIFFERENTLY
from msadh.runtime import signals
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import write_atomically

from ..campaigns.report import Report
from ..campaigns.workers import Workers
from ..sandbox import Crash
from .baselines import Baseline, BaselineEntry, digest_of, read_baseline, write_baseline
from .candidates import GatedClaims, GatedSolver, ReplayRules
from .corpus_files import Corpus, read_corpus
from .outcome import GateOutcome
from .regressions import MatrixReplay, Regression, failed_run
from .remarks import passed_over, save_figures
from .report import GateReport
from .settings import DEFAULT_TIME_LIMIT, GateSettings


class Gate:
    """Reads the corpus and the baseline, so that bad input is refused before any work is done."""

    def __init__(self, settings: GateSettings) -> None:
        self._settings, self._candidate = settings, settings.candidate
        self._baseline, self._corpus, path = Baseline(), Corpus(), settings.baseline_path
        if settings.folder:
            self._baseline = read_baseline(path) if path.exists() else Baseline()
            # An update stores today's reading of every file.
            stored = {} if settings.update else self._baseline.entries
            self._corpus = read_corpus(settings.folder, stored)
            if not (settings.update or path.exists()):
                raise InputError("there is no baseline yet; write it with --update", str(path))
        outputs = {"--junit": settings.junit, "--markdown": settings.markdown}
        inputs = [*self._corpus.files, *[path] * (not settings.update)]
        inputs += [Path(self._candidate.label)] * isinstance(self._candidate, GatedClaims)
        check_destinations(outputs | {"the baseline": path if settings.update else None}, inputs)
        self._entries = {
            name: entry
            for name, instance in self._corpus.matrices.items()
            if (entry := self._baseline.entries.get(name)) and entry.digest == digest_of(instance)
        }
        """Those of the matrices that have not changed."""
        notes = passed_over(settings, self._corpus, self._baseline)
        self.outcome = GateOutcome(self._candidate.label, settings.update, notes=notes)

    def run(
        self,
        workers: Workers,
        campaign: Callable[[float, int], Report],
        progress: Callable[[str], None] = lambda state: None,
    ) -> GateReport:
        """`campaign` runs one for so many seconds, from a seed.

        Ctrl-C gives a report that has not passed, and leaves the baseline as it is.
        """
        settings, outcome = self._settings, self.outcome
        try:
            self._replay(workers, progress)
            outcome.notes += save_figures(settings, self._corpus, outcome)
            if settings.campaign_seconds:
                outcome.campaign = campaign(settings.campaign_seconds, settings.seed or 0)
            elif not settings.update:
                self._expect_each_claim_met()
        except KeyboardInterrupt:
            outcome.interruption = "interrupted"
        with signals.finishing():
            # A fault is not something to get used to, so it leaves the baseline as it is.
            if settings.update and outcome.is_sound:
                entries = {name: self._new_entry(name) for name in self._corpus.matrices}
                write_baseline(settings.baseline_path, entries)
                outcome.written = settings.baseline_path
            report = GateReport(outcome)
            if settings.junit:
                write_atomically(settings.junit, report.to_junit())
            if settings.markdown:
                write_atomically(settings.markdown, report.to_markdown())
        return report

    def _replay(self, workers: Workers, progress: Callable[[str], None]) -> None:
        settings, matrices, replays = self._settings, self._corpus.matrices, self.outcome.replays
        gone = Regression("missing matrix", "the baseline has it, and the corpus does not")
        for name in self._baseline.entries.keys() - matrices.keys():
            replays[name] = MatrixReplay(findings=[gone], is_matrix=False)
        seconds = settings.time_limit or DEFAULT_TIME_LIMIT
        needs_costs = self._baseline.expects(self._candidate.label)
        rules = ReplayRules(seconds, settings.update, not settings.corpus, needs_costs)
        futures = {
            workers.submit(self._candidate.replay, instance, self._entries.get(name), rules): name
            for name, instance in matrices.items()
        }
        for done, future in enumerate(as_completed(futures), 1):
            try:
                replay = future.result()
            except Crash as error:
                replay = MatrixReplay(findings=[failed_run(error)])
            replay.findings += self._changes(futures[future], replay)
            replays[futures[future]] = replay
            progress(f"replayed {done} of {len(futures)} matrices")
        is_idle = not (self.outcome.num_judged or (self.outcome.findings and not settings.update))
        if is_idle and isinstance(self._candidate, GatedSolver):
            name, reason = next(iter(self.outcome.skips.items()))
            raise InputError(f"the solver takes none of the matrices; as for {name}, {reason}")

    def _changes(self, name: str, replay: MatrixReplay) -> list[Regression]:
        """Whether or not the matrix was skipped."""
        if name in self._entries:
            return []
        if name in self._baseline.entries:
            said = f"its entries are not those of the baseline; {READ_DIFFERENTLY}"
            return [Regression("changed matrix", said)]
        # Version 1 left out the matrices that its solver skipped.
        if replay.skipped and self._baseline.version == 1:
            return []
        return [Regression("new matrix", "the baseline does not have it")]

    def _new_entry(self, name: str) -> BaselineEntry:
        """What others recorded for the same matrix is kept."""
        replay = self.outcome.replays[name]
        blank = BaselineEntry(digest_of(self._corpus.matrices[name]))
        kept = self._candidate.without(self._entries.get(name, blank))
        return replace(
            kept,
            optimum=kept.optimum if replay.optimum is None else replay.optimum,
            costs={**kept.costs, **replay.costs},
            claims=sorted([*kept.claims, *replay.claims]),
        )

    def _expect_each_claim_met(self) -> None:
        met = {name for replay in self.outcome.replays.values() for name in replay.claims}
        unmet = Regression("unmet claim", "no matrix meets its preconditions", is_fault=True)
        for claim in self._candidate.claims if isinstance(self._candidate, GatedClaims) else ():
            if claim.name not in met:
                self.outcome.replays[claim.name] = MatrixReplay(findings=[unmet], is_matrix=False)
