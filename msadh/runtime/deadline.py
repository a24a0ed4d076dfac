"""A time limit that long computations poll."""

import math
import time


class OutOfTime(Exception):
    """Unwinds a computation whose deadline has passed. Never reaches the user."""


class Deadline:
    def __init__(self, seconds: float | None = None, *, within: "Deadline | None" = None) -> None:
        self._start = time.monotonic()
        self._end = math.inf if seconds is None else self._start + seconds
        self._within = within

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        """Seconds left: never negative, and infinite when there is no limit."""
        own = max(0.0, self._end - time.monotonic())
        return own if self._within is None else min(own, self._within.remaining)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def check(self) -> None:
        if self.expired:
            raise OutOfTime

    def cancel(self) -> None:
        """Expire now, along with every deadline made within this one."""
        self._end = -math.inf


NEVER = Deadline()
"""The deadline of work that is given none."""
