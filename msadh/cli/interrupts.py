"""What Ctrl-C does while there is a result to lose."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_BOUNCE_SECONDS = 2.0


@contextmanager
def on_interrupt(first: Callable[[], object] | None = None) -> Iterator[None]:
    """Ctrl-C raises as usual, except that the first one calls `first`, if that is given.

    A press hard on the heels of another is dropped: people press twice, and the second would
    throw away the result that the first asked for.
    """
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return
    last: float | None = None

    def handle(*_: object) -> None:
        nonlocal last
        if last is not None and time.monotonic() - last < _BOUNCE_SECONDS:
            return
        is_first, last = last is None, time.monotonic()
        if not is_first or first is None:
            raise KeyboardInterrupt
        first()

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
