"""Locks between processes, and between machines that share a disk. They end with their holder."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

_RETRY_SECONDS = 0.1


@contextmanager
def locked(path: Path, *, wait: bool) -> Iterator[BinaryIO | None]:
    """The lock's file, or None if another has it.

    A child that inherits the file keeps the lock, except on Windows. On a file system that has no
    locks, everyone gets one.
    """
    with path.open("ab") as file:
        while not (is_taken := _take(file)) and wait:
            time.sleep(_RETRY_SECONDS)
        yield file if is_taken else None


def _take(file: BinaryIO) -> bool:
    is_windows = sys.platform == "win32"
    system = import_module("msvcrt" if is_windows else "fcntl")
    try:
        if is_windows:
            system.locking(file.fileno(), system.LK_NBLCK, 1)
        else:
            system.flock(file, system.LOCK_EX | system.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
