"""Record what the algorithms do, to hold another implementation against.

The algorithms call `note` and `count`, which do nothing unless a `recording` is open in this
thread. `step_words` spells out what was recorded.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

MAX_STEPS = 10_000
"""Later steps are only counted."""


@dataclass
class StepLog:
    """Each step's name and values, in order. Every step also counts under its name."""

    steps: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    counters: Counter[str] = field(default_factory=Counter)
    num_unlisted: int = 0


_open: ContextVar[StepLog | None] = ContextVar("log", default=None)


@contextmanager
def recording() -> Iterator[StepLog]:
    token = _open.set(log := StepLog())
    try:
        yield log
    finally:
        _open.reset(token)


def is_recording() -> bool:
    return _open.get() is not None


def note(step: str, **values: Any) -> None:
    """The values are kept as they are, so they must not change afterwards."""
    if (log := _open.get()) is not None:
        log.counters[step] += 1
        if len(log.steps) < MAX_STEPS:
            log.steps.append((step, values))
        else:
            log.num_unlisted += 1


def count(work: str, amount: int = 1) -> None:
    if (log := _open.get()) is not None:
        log.counters[work] += amount
