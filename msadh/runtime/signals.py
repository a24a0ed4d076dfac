"""Every request to stop is heard as Ctrl-C is: as a KeyboardInterrupt in the main thread.

A scheduler sends SIGTERM at its limit, the system SIGXCPU at a limit on processor time, and a
terminal that closes SIGHUP. Only the commands listen for these, as a library must leave a
program's signals alone. A signal that was ignored at the start, as under nohup, stays ignored.
"""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

STOP_SIGNALS = tuple(
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU")
    if hasattr(signal, name)
)
_BOUNCE_SECONDS = 2.0

_heard: list[signal.Signals] = []


def heard() -> signal.Signals | None:
    """The signal that first asked the running command to stop."""
    return _heard[0] if _heard else None


@contextmanager
def listening() -> Iterator[None]:
    """For the whole of a command.

    A signal hard on the heels of another is dropped: people press twice, a hang-up comes from
    both terminal and shell, and the second would throw away the result that the first asked for.
    """
    process, last = os.getpid(), -math.inf

    def handle(number: int, _frame: object) -> None:
        nonlocal last
        if os.getpid() != process:
            # A forked child has no result to save.
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        kind = signal.Signals(number)
        # SIGXCPU comes again every second.
        if time.monotonic() - last < _BOUNCE_SECONDS or (_heard and kind.name == "SIGXCPU"):
            return
        last = time.monotonic()
        _heard.append(kind)
        raise KeyboardInterrupt

    usual = (signal.SIG_DFL, signal.default_int_handler)
    try:
        with _handling({n: handle for n in STOP_SIGNALS if signal.getsignal(n) in usual}):
            yield
    finally:
        _heard.clear()


def on_interrupt(first: Callable[[], object] | None = None) -> AbstractContextManager[None]:
    """The first request to stop calls `first` and unwinds nothing. Later ones raise as usual."""
    if first is None:
        return nullcontext()
    calls = [first]

    def gently(handler: Callable[..., object], *arguments: object) -> None:
        try:
            handler(*arguments)
        except KeyboardInterrupt:
            if not calls:
                raise
            calls.pop()()

    handlers = {number: signal.getsignal(number) for number in STOP_SIGNALS}
    return _handling({n: partial(gently, old) for n, old in handlers.items() if callable(old)})


def finishing() -> AbstractContextManager[None]:
    """While a result is saved, a first request to stop is being met already. A second raises."""
    return on_interrupt(None if heard() else lambda: None)


@contextmanager
def held_back() -> Iterator[None]:
    """A process that is started within this gets no request to stop, until it calls `ignore`."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def ignore() -> None:
    """For a worker. Terminals and schedulers signal every process, and its parent decides."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)


@contextmanager
def _handling(handlers: Mapping[int, Any]) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    before = {n: signal.signal(n, handler) for n, handler in handlers.items() if is_main}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
