"""Give either certificate checker a time limit."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import verified_check
from .certificate import Matrix, Proved, check
from .certificate.effort import Watcher
from .certificate.verdict import admit
from .clock import Clock


def check_in_time(
    matrix: Matrix,
    document: Any,
    clock: Clock,
    watcher: Watcher | None = None,
    *,
    digest: str | None = None,
) -> Proved:
    """Raises Malformed, Refuted, or TimeoutError: at once, if no machine would end in time."""

    def keep_time(share: float, seconds: float) -> None:
        _expect_time_for(0 if share else seconds, clock)
        if watcher is not None:
            watcher(share, seconds)

    return check(matrix, document, keep_time, digest=digest)


def verify_in_time(
    matrix: Matrix,
    document: Any,
    clock: Clock,
    get_program: Callable[[], Path],
    *,
    digest: str | None = None,
) -> Proved:
    """Likewise, by the verified checker. It may also raise NoAnswer."""
    admitted = admit(matrix, document, digest)
    _expect_time_for(admitted.seconds, clock)
    [answer] = verified_check.judge(get_program(), admitted.matrix, [document], clock)
    if not isinstance(answer, Proved):
        raise answer
    return answer


def _expect_time_for(seconds: float, clock: Clock) -> None:
    clock.check()
    if seconds > clock.remaining:
        raise TimeoutError(f"it needs at least {seconds:,.1f} s, which is past the time limit")
