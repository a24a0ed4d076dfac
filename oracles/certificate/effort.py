"""How long a check takes at the least, and how far it has come. No verdict depends on this."""

from collections.abc import Callable, Sequence
from typing import Any

from .sets import Row

Tick = Callable[[float], None]
"""Called often, with the amount of work done since the last call."""

Watcher = Callable[[float, float], None]
"""Given the share that is done, and the seconds that the whole takes on a quick machine. It may
raise, to end the check."""

SECONDS_PER_SPLIT = 2e-9
SECONDS_PER_STATE = 1e-5
SECONDS_PER_STEP = 1e-4


def distinct(rows: Sequence[Row]) -> list[Row]:
    """A repeated row costs nothing, and nor does a row without 1s."""
    return sorted({row for row in rows if row[0]})


def seconds_for(block: dict[str, Any], rows: Sequence[Row]) -> float:
    if block["method"] == "recurrence":
        return SECONDS_PER_SPLIT * 3 ** len(distinct(rows)) / 2
    if block["method"] == "prices":
        # Only the check itself shows how many sets it takes.
        return 0.0
    return SECONDS_PER_STATE * len(block["states"]) + SECONDS_PER_STEP * len(block["steps"])


class Meter:
    def __init__(self, seconds: float, watcher: Watcher | None) -> None:
        self._seconds, self._watcher, self._done = seconds, watcher, 0.0

    def counting(self, seconds_each: float) -> Tick:
        def tick(count: float) -> None:
            self._done += count * seconds_each
            if self._watcher is not None:
                self._watcher(min(1.0, self._done / (self._seconds or 1)), self._seconds)

        return tick
