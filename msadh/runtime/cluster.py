"""Connect to a Dask cluster, and keep track of who in it still answers.

Dask takes minutes to notice a worker that is frozen or cut off. So every worker is called a few
times a second, and the same call carries the order to stop. Nothing is kept on the scheduler.
"""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from msadh.errors import InputError
from msadh.runtime import remote

PATIENCE = 10
"""Seconds to wait for the scheduler, and for a worker when there is none."""
SILENCE = 3
"""Seconds after which nothing more is expected of a worker that does not answer."""
THREAD = "msadh-dask"
"""The name of each thread that talks to a cluster."""
_ROUND_SECONDS = 0.2
_CALLS_PER_SECOND = 100
_LONGEST_TICK = 0.5


async def connect(address: str) -> Any:
    """A client of a scheduler that has at least one worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install msadh[cluster]") from None
    _hush_dask()
    if not address.strip():
        raise InputError("the scheduler's address is empty")
    try:
        client = await Client(address, timeout=PATIENCE, set_as_default=False, asynchronous=True)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach the Dask scheduler: {error}", address) from None
    try:
        await asyncio.wait_for(client.wait_for_workers(1), PATIENCE)
    except OSError:
        with suppress(OSError):
            await asyncio.wait_for(client.close(), SILENCE)
        raise InputError("the Dask cluster has no workers", address) from None
    return client


def _hush_dask() -> None:
    """It logs a lost scheduler with tracebacks. Other threads' clients keep their logs."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).addFilter(_is_from_elsewhere)


def _is_from_elsewhere(record: logging.LogRecord) -> bool:
    return record.threadName != THREAD


@dataclass
class _Member:
    threads: int
    last_heard: float
    call: asyncio.Task[None] | None = None
    begun: set[str] | None = None
    """The tasks that it had begun when it took the order to stop."""


class Census:
    """One pool's view of the cluster."""

    def __init__(self, client: Any, pool: str) -> None:
        self.is_stopping = False
        self.responsive: set[str] = set()
        self.silent: set[str] = set()
        self.num_threads = 0
        self.places: dict[str, str] = {}
        """For each task, the worker that has it or its result."""
        self._client, self._pool = client, pool
        self._members: dict[str, _Member] = {}
        self._now = self._last_round = self._last_staffed = 0.0
        self._last_tick = time.monotonic()

    def tick(self) -> None:
        """Time in which this process stood still, as after Ctrl-Z, is not held against anyone."""
        before, self._last_tick = self._last_tick, time.monotonic()
        self._now += min(self._last_tick - before, _LONGEST_TICK)
        earliest = self._now - SILENCE - self._period
        silent = {at for at, member in self._members.items() if member.last_heard < earliest}
        # The calls go through the scheduler.
        is_scheduler = self._last_round < earliest + SILENCE / 2
        if fallen_silent := silent - self.silent:
            names = "scheduler" if is_scheduler else f"worker {', '.join(sorted(fallen_silent))}"
            logging.getLogger("msadh").warning(f"the Dask {names} does not answer")
        self.silent, self.responsive = silent, self._members.keys() - silent
        self.num_threads = sum(self._members[address].threads for address in self.responsive)
        if self.responsive:
            self._last_staffed = self._now

    @property
    def loss(self) -> str | None:
        """Why no work can be done, once it has been so for too long."""
        if self._client.status != "running":
            return "the Dask scheduler was lost"
        if self._now - self._last_staffed <= PATIENCE:
            return None
        if self._now - self._last_round > SILENCE + self._period:
            return "the Dask scheduler does not answer"
        if self.silent:
            return "no worker of the Dask cluster answers"
        return "the Dask cluster has lost all its workers"

    def may_be_under_way(self, key: str) -> bool:
        """After the order to stop: whether a worker that still answers may have begun this task."""
        members = (self._members.get(address) for address in self.responsive)
        return any(member and (member.begun is None or key in member.begun) for member in members)

    async def take(self, tasks: list[Any]) -> None:
        """Ask the scheduler who is there and who has these tasks, and call each worker."""
        threads = await self._client.nthreads()
        places = {key: at for at, keys in (await self._client.processing()).items() for key in keys}
        holders = await self._client.who_has(tasks)
        self.places = places | {key: at[0] for key, at in holders.items() if at}
        self._last_round = self._now
        known = self._members
        self._members = {at: known.get(at) or _Member(n, self._now) for at, n in threads.items()}
        for address, member in self._members.items():
            if member.call is None or member.call.done():
                member.call = asyncio.create_task(self._call(address, member))

    async def keep_taking(self, tasks: Callable[[], list[Any]]) -> None:
        while True:
            await asyncio.sleep(self._period)
            # Whatever goes wrong shows as silence.
            with suppress(Exception):
                await self.take(tasks())

    async def _call(self, address: str, member: _Member) -> None:
        with suppress(Exception):
            order = self._pool, self.is_stopping
            answers = await self._client.run(remote.check_in, *order, workers=[address])
            member.begun, member.last_heard = answers[address], self._now

    @property
    def _period(self) -> float:
        return max(_ROUND_SECONDS, len(self._members) / _CALLS_PER_SECOND)
