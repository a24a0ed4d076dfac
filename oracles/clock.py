"""The oracles' own time limit."""

import math
import time
from collections.abc import Callable


class Clock:
    def __init__(
        self, time_limit: float | None = None, is_cancelled: Callable[[], bool] | None = None
    ) -> None:
        self._end = math.inf if time_limit is None else time.monotonic() + time_limit
        self._is_cancelled = is_cancelled

    @property
    def remaining(self) -> float:
        if self._is_cancelled is not None and self._is_cancelled():
            return 0.0
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        if not self.remaining:
            raise TimeoutError("the time limit was reached")
