"""Every request to stop is heard as Ctrl-C is: as a KeyboardInterrupt in the main thread.

A scheduler sends SIGTERM at its limit, the system SIGXCPU at a limit on processor time, and a
terminal that closes SIGHUP. Only the commands listen for these, as a library must leave a
program's signals alone. A signal that was ignored at the start, as under nohup, stays ignored.
"""

import math
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from types import FrameType
from typing import Any

STOP_SIGNALS = tuple(
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU")
    if hasattr(signal, name)
)
_BOUNCE_SECONDS = 2.0
_RETRY_SECONDS = 0.05
_MOST_RETRIES = 100

_heard: list[signal.Signals] = []


def heard() -> signal.Signals | None:
    """The signal that first asked the running command to stop."""
    return _heard[0] if _heard else None


@contextmanager
def listening() -> Iterator[None]:
    """For the whole of a command."""
    listener, usual = _Listener(), (signal.SIG_DFL, signal.default_int_handler)
    sys.unraisablehook = listener.recover
    with _handling({n: listener.hear for n in STOP_SIGNALS if signal.getsignal(n) in usual}):
        try:
            yield
        finally:
            listener.close()
            sys.unraisablehook = listener.usual_hook
            _heard.clear()


class _Listener:
    def __init__(self) -> None:
        self.usual_hook = sys.unraisablehook
        self._process = os.getpid()
        self._last_raised = -math.inf
        self._retries = 0
        self._timer: threading.Timer | None = None

    def hear(self, number: int, frame: FrameType | None) -> None:
        if os.getpid() != self._process:
            # A forked child has no result to save.
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        kind = signal.Signals(number)
        # People press twice, a hang-up comes from both terminal and shell, and SIGXCPU comes every
        # second. The second signal would throw away the result that the first asked for.
        is_echo = time.monotonic() - self._last_raised < _BOUNCE_SECONDS
        if is_echo or (_heard and kind.name == "SIGXCPU"):
            return
        # A library that is left half imported cannot be used to write the result.
        if _is_importing(frame) and self._retries < _MOST_RETRIES:
            self._retries += 1
            self._repeat(kind)
            return
        self._last_raised = time.monotonic()
        _heard.append(kind)
        raise KeyboardInterrupt

    def recover(self, unraisable: Any) -> None:
        """Python drops what is raised in a finaliser or a callback, and a scheduler asks once."""
        if unraisable.exc_type is KeyboardInterrupt and _heard:
            self._last_raised = -math.inf
            self._repeat(_heard.pop())
        else:
            self.usual_hook(unraisable)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer.join()

    def _repeat(self, number: int) -> None:
        if self._timer:
            self._timer.cancel()
        # Only a signal to the main thread itself wakes it from a wait.
        wake = getattr(signal, "pthread_kill", lambda _, number: signal.raise_signal(number))
        timer = threading.Timer(_RETRY_SECONDS, wake, [threading.main_thread().ident, number])
        timer.start()
        self._timer = timer


def _is_importing(frame: FrameType | None) -> bool:
    frames = traceback.walk_stack(frame) if frame else ()
    return any(each.f_code.co_name == "_find_and_load" for each, _ in frames)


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
