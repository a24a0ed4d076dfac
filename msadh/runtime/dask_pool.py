"""A pool on a Dask cluster, which keeps the promises of a local one.

Dask runs a dead worker's tasks again. Those of a frozen one are handed to another worker here,
and the first result counts. All talk with the cluster is in a thread of its own, which nobody
waits for without a limit, so the clock and Ctrl-C hold whatever hangs.
"""

import asyncio
import secrets
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

from msadh.runtime import cluster, remote
from msadh.runtime.tasks import WORKER_DIED, Lost, NotStarted, T, Task

_BACKLOG = 64
_TICK_SECONDS = 0.02
_FIRST_FETCH_SECONDS = 1.0
_FAREWELL_SECONDS = 1.0


@dataclass
class _Submission:
    future: Any
    allowed: set[str] | None
    """The workers that may run it, if not all."""
    fetch_seconds: float = _FIRST_FETCH_SECONDS


@dataclass(eq=False)
class _Errand:
    task: Task[Any]
    outcome: Future[Any] = field(default_factory=Future)
    submissions: list[_Submission] = field(default_factory=list)


class DaskPool:
    """`farewell` is called on every worker that answers, when the pool is closed."""

    def __init__(self, address: str, farewell: Callable[[], None] | None = None) -> None:
        self._name, self._numbers = f"msadh-{secrets.token_hex(8)}", count()
        self._farewell = farewell
        self._inbox: deque[_Errand] = deque()
        self._errands: list[_Errand] = []
        self._is_stopped = self._is_closed = False
        self._has_left = threading.Event()
        connected: Future[None] = Future()
        serve = partial(asyncio.run, self._serve(address, connected))
        threading.Thread(target=serve, name=cluster.THREAD, daemon=True).start()
        try:
            connected.result()
        except BaseException:
            self._is_closed = True
            raise

    @property
    def num_workers(self) -> int:
        return self._census.num_threads

    @property
    def capacity(self) -> int:
        """A backlog keeps workers that join later busy."""
        return self.num_workers + _BACKLOG

    @property
    def loss(self) -> str | None:
        """Why the cluster can do no work."""
        return self._census.loss

    def submit(self, task: Task[T]) -> Future[T]:
        errand = _Errand(task)
        errand.outcome.set_running_or_notify_cancel()
        self._inbox.append(errand)
        return errand.outcome

    def stop(self) -> None:
        self._is_stopped = True

    def close(self) -> None:
        self._is_closed = True
        self._has_left.wait(3 * _FAREWELL_SECONDS)

    async def _serve(self, address: str, connected: Future[None]) -> None:
        try:
            self._client = await cluster.connect(address)
            self._census = cluster.Census(self._client, self._name)
            await asyncio.wait_for(self._census.take([]), cluster.PATIENCE)
            self._census.tick()
        except Exception as error:
            is_lost = isinstance(error, OSError)
            connected.set_exception(Lost("the Dask scheduler was lost") if is_lost else error)
            return
        connected.set_result(None)
        chores = self._census.keep_taking(self._remote_futures), self._keep_fetching()
        background = [asyncio.create_task(chore) for chore in chores]
        while not self._is_closed:
            self._review()
            await asyncio.sleep(_TICK_SECONDS)
        for chore in background:
            chore.cancel()
        await self._leave()

    async def _leave(self) -> None:
        """Closing the client takes its tasks off the scheduler, and so ends those that run."""
        if self._farewell and not self.loss and (workers := list(self._census.responsive)):
            with suppress(Exception):
                calling = self._client.run(self._farewell, workers=workers, on_error="ignore")
                await asyncio.wait_for(calling, _FAREWELL_SECONDS)
        with suppress(Exception):
            await asyncio.wait_for(self._client.close(), _FAREWELL_SECONDS)
        self._has_left.set()

    def _review(self) -> None:
        census = self._census
        census.is_stopping = self._is_stopped
        census.tick()
        while self._inbox:
            self._errands.append(self._inbox.popleft())
        for errand in self._errands.copy():
            if census.is_stopping:
                keys = (submission.future.key for submission in errand.submissions)
                if census.loss or not any(map(census.may_be_under_way, keys)):
                    self._end(errand, NotStarted())
            elif census.loss:
                self._end(errand, Lost(census.loss))
            elif not errand.submissions or (
                census.responsive and all(map(self._is_stranded, errand.submissions))
            ):
                self._send(errand)

    def _is_stranded(self, submission: _Submission) -> bool:
        has_nobody = (
            submission.allowed is not None and not submission.allowed & self._census.responsive
        )
        return has_nobody or self._census.places.get(submission.future.key) in self._census.silent

    def _send(self, errand: _Errand) -> None:
        from cloudpickle import dumps

        allowed = self._census.responsive if self._census.silent else set()
        key = f"{self._name}-{next(self._numbers)}"
        try:
            call = remote.run, dumps(errand.task), self._name
            future = self._client.submit(*call, key=key, workers=list(allowed) or None)
        except Exception as error:
            self._end(errand, error)
        else:
            errand.submissions.append(_Submission(future, allowed or None))

    def _remote_futures(self) -> list[Any]:
        return [submission.future for errand in self._errands for submission in errand.submissions]

    async def _keep_fetching(self) -> None:
        """One at a time: Dask bundles fetches, and a frozen worker would hold up a whole bundle."""
        while not self._is_closed:
            await asyncio.sleep(_TICK_SECONDS)
            for errand in self._errands.copy():
                for submission in errand.submissions.copy():
                    if not (errand.outcome.done() or self._is_closed):
                        await self._fetch(errand, submission)

    async def _fetch(self, errand: _Errand, submission: _Submission) -> None:
        future = submission.future
        if future.status == "cancelled":
            self._end(errand, Lost(self.loss or "the Dask cluster has cancelled the work"))
        elif future.status == "error":
            error = await future.exception()
            has_died = error is None or type(error).__name__ == "KilledWorker"
            self._end(errand, Lost(WORKER_DIED) if has_died else error)
        elif future.status == "finished" and not self._is_stranded(submission):
            try:
                value = await asyncio.wait_for(future.result(), submission.fetch_seconds)
            except (OSError, asyncio.CancelledError):
                # It is large, or it went down with its worker and is computed again.
                submission.fetch_seconds *= 2
            except Exception as error:
                self._end(errand, error)
            else:
                self._end(errand, None, value)

    def _end(self, errand: _Errand, error: BaseException | None, value: object = None) -> None:
        if errand.outcome.done():
            return
        self._errands.remove(errand)
        for submission in errand.submissions:
            with suppress(Exception):
                submission.future.release()
        if error is None:
            errand.outcome.set_result(value)
        else:
            errand.outcome.set_exception(error)
