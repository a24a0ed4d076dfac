"""The live display of a running solve, on standard error."""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from msadh.cli.common import warn
from msadh.runtime.progress import Progress
from msadh.text.display import format_cost, format_gap, printable

_REDRAW_SECONDS = 0.25
_FIRST_LINE_SECONDS = 2.0
_LINE_SECONDS = 5.0
_CLEAR_LINE = "\r\x1b[K"


class Ticker:
    """One line that is redrawn on a terminal, and printed now and then anywhere else.

    It has its own thread, so the clock runs even while the solver has no news.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._start = time.monotonic()
        self._is_live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._lock = threading.Lock()
        self._is_done = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)
        self._notice = CompileNotice()

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_done.set()
        with self.paused():
            pass

    def show(self, text: str) -> None:
        self._text = text

    def update(self, progress: Progress) -> None:
        """The callback for `SolveOptions.progress`."""
        self.show(describe(progress))
        if self._notice.is_due(progress):
            with self.paused():
                self._notice(progress)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Take the line away, so that something else can be printed."""
        with self._lock:
            if self._is_live:
                print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
            yield

    def _tick(self) -> None:
        delay = _REDRAW_SECONDS if self._is_live else _FIRST_LINE_SECONDS
        while not self._is_done.wait(delay):
            delay = _REDRAW_SECONDS if self._is_live else _LINE_SECONDS
            line = printable(f"[{time.monotonic() - self._start:5.1f} s] {self._text}")
            with self._lock, suppress(OSError):
                if self._is_done.is_set():
                    return
                if self._is_live:
                    line = _CLEAR_LINE + line[: _terminal_width() - 1]
                print(line, end="" if self._is_live else "\n", file=sys.stderr, flush=True)


class CompileNotice:
    """Announces the first-run compile, once. It is all that a worker process reports."""

    _is_given = False

    def is_due(self, progress: Progress) -> bool:
        return progress.phase.startswith("compiling") and not self._is_given

    def __call__(self, progress: Progress) -> None:
        if self.is_due(progress):
            self._is_given = True
            warn(progress.phase)


def describe(progress: Progress) -> str:
    cost, bound = progress.cost, progress.lower_bound
    if cost is None:
        return f"no tree yet  bound {format_cost(bound)}  {progress.phase}"
    gap = format_gap((cost - bound) / cost if cost else 0)
    return f"best {format_cost(cost)}  bound {format_cost(bound)}  gap {gap}  {progress.phase}"


@contextmanager
def native_output_to_stderr() -> Iterator[None]:
    """Native solvers print the odd line unasked, which would spoil the JSON."""
    sys.stdout.flush()
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(original, 1)
        os.close(original)


def _terminal_width() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80
