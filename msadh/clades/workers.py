"""What the parts of one run share: its clock, its cores or cluster, and why it ended."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from itertools import islice
from typing import Self

from msadh.clades.options import SupportOptions
from msadh.errors import RefusedError
from msadh.runtime import machine, signals
from msadh.runtime.deadline import Deadline
from msadh.runtime.pools import open_pool
from msadh.runtime.progress import Progress
from msadh.runtime.tasks import POLL_SECONDS, Lost, NotStarted, T, Task

# The rest of the time limit is for tallying the trees.
_SAMPLING_SHARE = 0.9


class Samplers(ExitStack):
    """Local tasks run on threads: the kernels release the GIL, and a process takes a second."""

    def __init__(self, options: SupportOptions, within: Deadline | None = None) -> None:
        super().__init__()
        self._options, limits = options, options.limits
        seconds = None if limits.time_limit is None else limits.time_limit * _SAMPLING_SHARE
        self.deadline = Deadline(seconds, within=within)
        self.count = limits.threads or machine.num_cores()
        self.gigabytes = limits.memory_limit or machine.default_memory_limit()
        self.seed = limits.seed % 2**64
        self.stopped: str | None = None

    def __enter__(self) -> Self:
        if self._options.scheduler is None:
            self._submit: Callable[..., Future] = self._start_thread
            self._stop_tasks: Callable[[], None] = self.deadline.cancel
        else:
            pool = self.enter_context(open_pool(self.count, self._options.scheduler))
            self._submit, self._stop_tasks = pool.submit, pool.stop
            self.count = max(pool.num_workers, 1)
        self.callback(self._stop_tasks)
        # Unwinding would lose the trees seen so far.
        self.enter_context(signals.on_interrupt(lambda: self.stop("interrupted")))
        return self

    def _start_thread(self, task: Task[T]) -> Future[T]:
        future: Future[T] = Future()

        def work() -> None:
            try:
                future.set_result(task(self.deadline))
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=work, name="msadh").start()
        return future

    def report(self, phase: str) -> None:
        if progress := self._options.limits.progress:
            try:
                progress(Progress(phase, None, 0, self.deadline.elapsed))
            except KeyboardInterrupt:
                self.stop("interrupted")

    def stop(self, reason: str) -> None:
        self.stopped = self.stopped or reason
        self.deadline.cancel()
        self._stop_tasks()

    def has_room_for(self, size: float) -> bool:
        return size <= self.gigabytes * 1e9

    def require(self, size: float, purpose: str) -> None:
        if not self.has_room_for(size):
            needed = f"{purpose} needs about {size / 1e9:.2g} GB"
            raise RefusedError(f"{needed}, and --memory-limit is {self.gigabytes:.2g}")

    def run(self, tasks: Iterable[Task[T]]) -> Iterator[tuple[int, T]]:
        """Each task's number and result, as it ends. After a stop, only the running ones end.

        Work that is lost with a worker or a cluster stops the run, which keeps what it has.
        """
        waiting = enumerate(tasks)
        running: dict[Future[T], int] = {}
        while True:
            if self.deadline.expired:
                self.stop("time limit")
            for number, task in islice(waiting, 0 if self.stopped else self.count - len(running)):
                running[self._submit(task)] = number
            if not running:
                return
            try:
                done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
            except KeyboardInterrupt:
                # A second Ctrl-C gives up the running tasks, and no more.
                self.stop("interrupted")
                return
            for future in done:
                number, failure = running.pop(future), future.exception()
                if isinstance(failure, Lost):
                    self.stop(str(failure))
                elif not isinstance(failure, NotStarted):
                    yield number, future.result()
