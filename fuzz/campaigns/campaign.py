"""Keep the workers busy, gather what they see, and shrink and save failures and witnesses."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from msadh.errors import InputError, MsadhError
from msadh.runtime.signals import finishing

from ..checks.margins import OVER_OPTIMUM
from . import saving
from .batch import shrink
from .judge import Subject, resolve
from .plans import Plan, Task
from .report import Report
from .review import review_failure, review_witness
from .tally import Failure, Tally, Worst
from .workers import Workers

_POLL_SECONDS = 0.25
# Shrinking comes back this often, so that Ctrl-C loses little of it.
_SHRINK_TURN = 1.0
_SHRINK_SECONDS = 120.0
# Dozens of our own properties have witnesses.
_WITNESS_SECONDS, _OUR_WITNESS_SECONDS = 5.0, 0.1
_LOSSES_IN_A_ROW = 8

Progress = Callable[[float, Sequence[Tally]], None]


class _Job(NamedTuple):
    """Work for a worker, and what to do with its result."""

    task: Task
    then: Callable[[Any], None]


def run_campaign(
    subjects: Sequence[Subject],
    plan: Plan,
    workers: Workers,
    folder: Path | None,
    progress: Progress | None = None,
    *,
    keep_going: bool = False,
) -> Report:
    """Ctrl-C returns what there is.

    Failures are saved in `folder` as soon as they are found, and witnesses at the end. The search
    starts from those that are there already.
    """
    tallies = [Tally(subject, keeps_going=keep_going) for subject in subjects]
    campaign = _Campaign(tallies, plan, workers, folder)
    try:
        while campaign.step():
            if progress:
                progress(plan.share_done, tallies)
    except KeyboardInterrupt:
        campaign.stopped = "interrupted"
    with finishing():
        campaign.save_witnesses()
        return campaign.report()


class _Campaign:
    def __init__(
        self, tallies: Sequence[Tally], plan: Plan, workers: Workers, folder: Path | None
    ) -> None:
        self.stopped: str | None = None
        self._plan = plan
        self._workers = workers
        self._folder = folder
        self._tallies = {tally.subject: tally for tally in tallies}
        self._running: dict[Future[Any], _Job] = {}
        self._waiting: deque[_Job] = deque()
        self._written: defaultdict[int, set[Path]] = defaultdict(set)
        self._has_reviewed_witnesses = False
        self._losses = 0
        self._start = time.monotonic()
        for tally in tallies if folder and folder.is_dir() else ():
            kind = resolve(tally.subject).kind
            cases = saving.saved_cases(tally.subject, folder or Path())
            tally.starts = [case for case in cases if kind.nearby or kind.matrix(case)]

    def report(self) -> Report:
        seconds = time.monotonic() - self._start
        return Report(list(self._tallies.values()), self._plan.facts(), seconds, self.stopped)

    def step(self) -> bool:
        """Start what can start and take in what has ended. False when nothing is left."""
        start, count = time.monotonic(), self._workers.count()
        if not count:
            self.stopped = self._workers.loss()
            time.sleep(_POLL_SECONDS)
            return not self.stopped
        while len(self._running) < count and (job := self._next_job(count)):
            self._running[self._workers.submit(job.task.function, *job.task.args)] = job
        if not self._running:
            return self._review_witnesses()
        busy = sum(not job.task.is_budgeted for job in self._running.values())
        for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
            self._take(future, self._running.pop(future))
        # One property's shrinking must not use up the time of the others.
        self._plan.postpone((time.monotonic() - start) * min(busy / count, 1))
        return not self.stopped

    def _next_job(self, num_workers: int) -> _Job | None:
        if self._waiting:
            return self._waiting.popleft()
        still_open = [tally for tally in self._tallies.values() if tally.is_open]
        task = self._plan.next_task(still_open, num_workers) if still_open else None
        return task and _Job(task, partial(self._absorb, task))

    def _take(self, future: Future[Any], job: _Job) -> None:
        try:
            result = future.result()
        except Exception as error:
            # Checks run one process further down, so this is a lost worker and not a finding.
            self._losses += 1
            self._waiting.append(job)
            if self._losses >= _LOSSES_IN_A_ROW:
                self.stopped = f"the workers keep failing: {type(error).__name__}: {error}"
            return
        self._losses = 0
        job.then(result)

    def _absorb(self, task: Task | None, results: list[Tally]) -> None:
        if task:
            self._plan.finished(task)
        for seen in results:
            tally = self._tallies[seen.subject]
            known = sum(bool(finding.failure) for finding in tally.findings)
            tally.absorb(seen)
            for finding in tally.findings[known:]:
                if finding.failure:
                    self._pursue(finding, time.monotonic() + _SHRINK_SECONDS, finding.failure)

    def _pursue(self, tally: Tally, end: float, failure: Failure) -> None:
        tally.failure = failure
        self._save_failure(tally, failure)
        if failure.is_minimal or time.monotonic() > end:
            task = Task(review_failure, (tally.subject, failure), is_budgeted=False)
            self._waiting.append(_Job(task, partial(self._explain, tally)))
        else:
            task = Task(shrink, (tally.subject, failure, _SHRINK_TURN), is_budgeted=False)
            self._waiting.append(_Job(task, partial(self._pursue, tally, end)))

    def _save_failure(self, tally: Tally, failure: Failure) -> None:
        """Replace this run's larger case, and leave the files of other runs alone."""
        if not self._folder:
            return
        written = self._written[id(tally)]
        try:
            files = saving.files_of(tally.subject, failure.case, self._folder, failure.lowered)
            written |= {path for path in files if not path.exists()}
            tally.file = saving.write(files)
            for larger in written - files.keys():
                larger.unlink(missing_ok=True)
        except (OSError, InputError) as error:
            tally.error = f"the case could not be saved: {error}"

    def _explain(self, tally: Tally, failure: Failure) -> None:
        from ..explain.files import save_explanation

        tally.failure = failure
        matrix, tree = failure.answer or (resolve(tally.subject).kind.matrix(failure.case), None)
        if tally.file and matrix:
            try:
                tally.explanation = save_explanation(tally.file, matrix, tree, tally.name)
            except (OSError, MsadhError) as error:
                tally.unsaved = f"its trees could not be saved: {error}"

    def _review_witnesses(self) -> bool:
        """Once, when all else is done."""
        if self._has_reviewed_witnesses:
            return False
        self._has_reviewed_witnesses = True
        for tally, label in self._witnesses():
            seconds = _OUR_WITNESS_SECONDS if isinstance(tally.subject, str) else _WITNESS_SECONDS
            task = Task(review_witness, (tally.subject, label, tally.worst[label], seconds))
            self._waiting.append(_Job(task, partial(self._keep_witness, tally, label)))
        return True

    def _keep_witness(self, tally: Tally, label: str, found: tuple[Worst, Failure | None]) -> None:
        worst, failure = found
        tally.worst[label] = worst
        tally.keep_by_rows(label, resolve(tally.subject).kind.rows(worst.case), worst.ratio)
        self._absorb(None, [Tally(tally.subject, failure=failure)])

    def _witnesses(self) -> list[tuple[Tally, str]]:
        """A failure is its own witness, and an optimal answer shows nothing."""
        return [
            (tally, label)
            for tally in self._tallies.values()
            if tally.is_open and (tally.search_seconds or not isinstance(tally.subject, str))
            for label, worst in tally.worst.items()
            if not (label == OVER_OPTIMUM and worst.ratio.value <= 1)
        ]

    def save_witnesses(self) -> None:
        for tally, label in self._witnesses() if self._folder else ():
            worst, folder = tally.worst[label], Path(self._folder or "", saving.WITNESSES)
            try:
                file = saving.write(saving.files_of(tally.subject, worst.case, folder))
                tally.worst[label] = worst._replace(file=file)
            except (OSError, InputError) as error:
                tally.unsaved = f"the witness could not be saved: {error}"
