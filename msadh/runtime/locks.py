"""Locks between processes, and between machines that share a disk. They end with their holder."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def locked(path: Path, *, wait: bool) -> Iterator[BinaryIO | None]:
    """The lock's file, or None if another has it. A child that inherits the file keeps the lock.

    Where the system has no locks, everyone gets one.
    """
    with path.open("ab") as file:
        yield file if _take(file, wait) else None


def _take(file: BinaryIO, wait: bool) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError as error:
        return not isinstance(error, BlockingIOError)
    return True
