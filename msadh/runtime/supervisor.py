"""Keep a time limit even when the work is slow to notice it."""

import threading
from collections.abc import Callable

from msadh.runtime.deadline import Deadline

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.5


def run_supervised(work: Callable[[], None], deadline: Deadline) -> None:
    """Run work that polls the deadline. If it overstays, it is left to end in the background.

    Ctrl-C cancels the deadline, and is raised after the same short wait.
    """
    failures: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            work()
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        while not deadline.expired and not done.wait(_POLL_SECONDS):
            pass
    finally:
        deadline.cancel()
        done.wait(_GRACE_SECONDS)
    if failures:
        raise failures[0]
