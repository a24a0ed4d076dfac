"""Standard output and error that write everything or record why not, and never raise.

Python's own raise in the middle of a command when a pipe closes, and when unbuffered they take a
write that was cut short for a whole one.
"""

import io
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.runtime.files import write_new, write_whole


class Outlet(io.RawIOBase):
    """After its first fault it sends no more, so that what did arrive has no hole in it."""

    def __init__(self, raw: Any, *, remembers: bool = False) -> None:
        self.fault: OSError | None = None
        self.is_precious = False
        self._raw = raw
        self._parts: list[bytes] | None = [] if remembers else None

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()

    def write(self, data: Any) -> int:
        data = bytes(data)
        if self._parts is not None:
            self._parts.append(data)
        if self.fault is None:
            try:
                write_whole(self._raw, data)
            except OSError as fault:
                self.fault = fault
        return len(data)

    def rescue(self, stem: str) -> Path | None:
        """Put all that was printed in a new file: here, or else among the temporary ones."""
        for find_folder in (os.getcwd, tempfile.gettempdir):
            with suppress(OSError, InputError):
                return write_new(Path(find_folder(), stem), ".txt", b"".join(self._parts or ()))
        return None


@contextmanager
def guarded() -> Iterator[Outlet]:
    """Gives standard output's outlet. Streams that a caller has redirected are left as they are."""
    before = sys.stdout, sys.stderr
    output, raw = Outlet(None), None
    if sys.stderr is sys.__stderr__:
        sys.stderr = _text(Outlet(_raw(sys.stderr, 2)), sys.stderr)
    if sys.stdout is sys.__stdout__:
        # With a descriptor of its own, it is not diverted along with what native solvers print.
        raw = os.fdopen(os.dup(_raw(sys.stdout, 1).fileno()), "wb", buffering=0)
        output = Outlet(raw, remembers=True)
        sys.stdout = _text(output, sys.stdout)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        yield output
    finally:
        sys.stdout, sys.stderr = before
        if raw:
            raw.close()


def keep_if_unread() -> None:
    """Standard output has the only copy of a result. If it does not arrive, a file will have it."""
    if isinstance(outlet := getattr(sys.stdout, "buffer", None), Outlet):
        outlet.is_precious = True


def _raw(stream: Any, descriptor: int) -> Any:
    if stream is None:
        # It was closed from the start. Writes must fail, and not reach whatever is opened next.
        if (unwritable := os.open(os.devnull, os.O_RDONLY)) != descriptor:
            os.dup2(unwritable, descriptor)
            os.close(unwritable)
        os.set_inheritable(descriptor, True)
        return io.FileIO(descriptor, "w", closefd=False)
    with suppress(OSError):
        stream.flush()
    return getattr(stream.buffer, "raw", stream.buffer)


def _text(outlet: Any, original: Any) -> io.TextIOWrapper:
    return io.TextIOWrapper(outlet, getattr(original, "encoding", None), write_through=True)
