"""Which lines of the product a check runs: the campaign's measure of behaviour."""

import inspect
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

Line = tuple[str, int]
"""A file, from the top of the repository, and a line in it."""

_TOP = Path(__file__).parents[2]
_PRODUCT = tuple(str(_TOP / folder / "_")[:-1] for folder in ("msadh", "oracles"))
# Tracing makes a check several times as slow, so it gets only this share of a property's time.
_TRACED_SHARE = 0.12


class Tracer:
    """Follows some of the checks of one property. It cannot see into compiled kernels."""

    def __init__(self) -> None:
        self._seen: set[tuple[str, int]] = set()
        self._traced_seconds = self._seconds = 0.0

    @contextmanager
    def watching(self) -> Iterator[list[Line]]:
        """On leaving, the list has the lines that no earlier check was seen to run."""
        fresh: list[Line] = []
        start = time.monotonic()
        if self._traced_seconds > _TRACED_SHARE * self._seconds:
            yield fresh
        else:
            with _tracing() as lines:
                yield fresh
            cut = len(str(_TOP)) + 1
            fresh += [(file[cut:], number) for file, number in lines - self._seen]
            self._seen |= lines
            # Imports make the first check slow, which would put off the second for long.
            if self._seconds:
                self._traced_seconds += time.monotonic() - start
            else:
                start = time.monotonic() - 1e-6
        self._seconds += time.monotonic() - start


@contextmanager
def _tracing() -> Iterator[set[tuple[str, int]]]:
    lines: set[tuple[str, int]] = set()

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return on_line

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        code = frame.f_code
        # The body of a module or a class runs for whichever property imports it first.
        is_function = code.co_flags & inspect.CO_OPTIMIZED
        return on_line if is_function and code.co_filename.startswith(_PRODUCT) else None

    before = sys.gettrace(), threading.gettrace()
    threading.settrace(on_call)
    sys.settrace(on_call)
    try:
        yield lines
    finally:
        sys.settrace(before[0])
        threading.settrace(before[1])
