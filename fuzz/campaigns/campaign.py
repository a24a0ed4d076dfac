"""Keep the workers busy, gather what they see, and shrink and save each failure."""

import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.runtime.files import write_atomically

from ..cases import thresholds
from ..cases.kinds import BYTES
from .batch import shrink
from .judge import Subject, resolve
from .plans import Plan, Task
from .report import Report
from .tally import Failure, Tally
from .workers import Workers

_POLL_SECONDS = 0.25
# Shrinking comes back this often, so that Ctrl-C loses little of it.
_SHRINK_TURN = 1.0
_SHRINK_TURNS = 120
_LOSSES_IN_A_ROW = 8
_SECONDS_WITHOUT_WORKERS = 30.0

Progress = Callable[[float, Report], None]


def run_campaign(
    subjects: Sequence[Subject],
    plan: Plan,
    workers: Workers,
    folder: Path | None,
    progress: Progress | None = None,
) -> Report:
    """Failures are saved in `folder` as soon as they are found. Ctrl-C returns what there is."""
    campaign = _Campaign(subjects, plan, workers, folder)
    try:
        while campaign.step():
            if progress:
                progress(plan.share_done, campaign.report())
    except KeyboardInterrupt:
        campaign.stopped = "interrupted"
    return campaign.report()


class _Campaign:
    def __init__(
        self, subjects: Sequence[Subject], plan: Plan, workers: Workers, folder: Path | None
    ) -> None:
        self.stopped: str | None = None
        self._plan = plan
        self._workers = workers
        self._folder = folder
        self._tallies = {subject: Tally(subject) for subject in subjects}
        # A tally stands for a turn at shrinking its failure.
        self._running: dict[Future[Any], Task | Tally] = {}
        self._waiting: deque[Task | Tally] = deque()
        self._shrink_turns: Counter[Subject] = Counter()
        self._written: defaultdict[Subject, set[Path]] = defaultdict(set)
        self._losses = 0
        self._start = self._last_staffed = time.monotonic()

    def report(self) -> Report:
        seconds = time.monotonic() - self._start
        return Report(list(self._tallies.values()), self._plan.facts(), seconds, self.stopped)

    def step(self) -> bool:
        """Start what can start and take in what has ended. False when nothing is left."""
        count = self._workers.count()
        if not count:
            if time.monotonic() - self._last_staffed > _SECONDS_WITHOUT_WORKERS:
                self.stopped = "the cluster has no workers"
            time.sleep(_POLL_SECONDS)
            return not self.stopped
        self._last_staffed = time.monotonic()
        while len(self._running) < count and (job := self._next_job(count)):
            self._running[self._submit(job)] = job
        if not self._running:
            return False
        for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
            self._take(future, self._running.pop(future))
        return not self.stopped

    def _next_job(self, num_workers: int) -> Task | Tally | None:
        if self._waiting:
            return self._waiting.popleft()
        still_open = [tally for tally in self._tallies.values() if tally.is_open]
        return self._plan.next_task(still_open, num_workers) if still_open else None

    def _submit(self, job: Task | Tally) -> Future[Any]:
        if isinstance(job, Tally):
            return self._workers.submit(shrink, job.subject, job.failure, _SHRINK_TURN)
        return self._workers.submit(job.function, *job.args)

    def _take(self, future: Future[Any], job: Task | Tally) -> None:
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
        if isinstance(job, Tally):
            job.failure = result
            self._pursue(job)
            return
        self._plan.finished(job)
        for seen in result:
            tally = self._tallies[seen.subject]
            is_new = seen.failure and not tally.failure
            tally.absorb(seen)
            if is_new:
                self._pursue(tally)

    def _pursue(self, tally: Tally) -> None:
        assert tally.failure
        if self._folder:
            try:
                self._save(tally, tally.failure, self._folder)
            except (OSError, InputError) as error:
                tally.error = f"the case could not be saved: {error}"
        self._shrink_turns[tally.subject] += 1
        if not tally.failure.is_minimal and self._shrink_turns[tally.subject] <= _SHRINK_TURNS:
            self._waiting.append(tally)

    def _save(self, tally: Tally, failure: Failure, folder: Path) -> None:
        """Replace this run's larger case, and leave the files of other runs alone."""
        kind, case = resolve(tally.subject).kind, failure.case
        suffix, content = kind.save(case)
        contents, digest = {suffix: content, **kind.attachments(case)}, kind.digest(case)
        if failure.lowered:
            contents[thresholds.ENDING] = thresholds.to_file(failure.lowered)
            digest = BYTES.digest(digest + contents[thresholds.ENDING])
        stem = f"{tally.name}-{digest.hex()[:8]}"
        files = {folder / (stem + ending): data for ending, data in contents.items()}
        folder.mkdir(parents=True, exist_ok=True)
        written = self._written[tally.subject]
        written |= {path for path in files if not path.exists()}
        for path, data in files.items():
            write_atomically(path, data)
        tally.file = folder / (stem + suffix)
        for larger in written - files.keys():
            larger.unlink(missing_ok=True)
