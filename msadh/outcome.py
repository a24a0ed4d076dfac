"""Turn how a run ended into a Result whose status follows from its tree and its bound."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from msadh.arborescence import Arborescence
from msadh.deadline import OutOfTime
from msadh.instance import Instance
from msadh.result import Result, Status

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


def conclude(
    instance: Instance,
    method: str,
    tree: Arborescence | None,
    bound_units: int,
    stopped: str | None = None,
    details: Mapping[str, Any] | None = None,
) -> Result:
    if tree is None:
        status = Status.UNKNOWN
    else:
        status = Status.OPTIMAL if tree.units == bound_units else Status.FEASIBLE
    return Result(
        instance, status, method, tree, bound_units, stopped=stopped, details=details or {}
    )
