"""The oracles' own time limit."""

import math
import time
from collections.abc import Callable


class Clock:
    def __init__(
        self, time_limit: float | None = None, is_cancelled: Callable[[], bool] = lambda: False
    ) -> None:
        self._end = math.inf if time_limit is None else time.monotonic() + time_limit
        self._is_cancelled = is_cancelled

    @property
    def remaining(self) -> float:
        return 0.0 if self._is_cancelled() else max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        if not self.remaining:
            raise TimeoutError("the time limit was reached")
