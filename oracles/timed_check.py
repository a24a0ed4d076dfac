"""Give the certificate checker a time limit."""

from typing import Any

from .certificate import Matrix, Proved, check
from .certificate.effort import Watcher
from .clock import Clock


def check_in_time(
    matrix: Matrix, document: Any, clock: Clock, watcher: Watcher | None = None
) -> Proved:
    """Raises Malformed, Refuted, or TimeoutError: at once, if no machine would end in time."""

    def keep_time(share: float, seconds: float) -> None:
        clock.check()
        if not share and seconds > clock.remaining:
            raise TimeoutError(f"it needs at least {seconds:,.1f} s, which is past the time limit")
        if watcher is not None:
            watcher(share, seconds)

    return check(matrix, document, keep_time)
