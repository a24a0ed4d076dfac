"""The ways in which a run ends early without being at fault."""

from collections.abc import Callable
from typing import TypeVar

from msadh.runtime.deadline import OutOfTime

T = TypeVar("T")

_REASONS = {
    OutOfTime: "time limit",
    TimeoutError: "time limit",
    KeyboardInterrupt: "interrupted",
    MemoryError: "memory limit",
}
STOPS = tuple(_REASONS)
"""The exceptions that end a run early without being a fault."""


def stop_reason(stop: BaseException) -> str:
    return next(reason for kind, reason in _REASONS.items() if isinstance(stop, kind))


def despite_interrupt(step: Callable[[], T]) -> T:
    """Once the search is over, a Ctrl-C that asks for its end must not cost the result."""
    try:
        return step()
    except KeyboardInterrupt:
        return step()
