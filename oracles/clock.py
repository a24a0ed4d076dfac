"""The oracles' own time limit."""

import math
import time


class Clock:
    def __init__(self, time_limit: float | None = None) -> None:
        self._end = math.inf if time_limit is None else time.monotonic() + time_limit

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise TimeoutError("the time limit was reached")
