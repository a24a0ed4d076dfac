"""Write a file whole or not at all."""

import os
import secrets
import select
import shutil
import sys
from collections.abc import Hashable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from msadh.errors import InputError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """The string ``-`` names standard output."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path == "-":
            _print(data)
        elif (descriptor := _own_stream(Path(path))) is not None:
            # As in `--newick /dev/stdout >> all.nwk`, where the file holds other work.
            with open(descriptor, "wb", buffering=0, closefd=False) as stream:
                write_whole(stream, data)
        elif Path(path).exists() and not Path(path).is_file():
            # A pipe or a device must not be replaced by a file.
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror}", os.fspath(path)) from None


def write_new(stem: Path, ending: str, content: str | bytes) -> Path:
    """Under a name that no file has: the stem, a number if need be, and the ending."""
    for number in count(1):
        path = stem.with_name(f"{stem.name}{f'-{number}' * (number > 1)}{ending}")
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    try:
        write_atomically(path, content)
    except InputError:
        path.unlink()
        raise
    return path


def write_whole(stream: Any, data: bytes) -> None:
    """An unbuffered stream may take only a part, and one that does not block may take none."""
    rest = memoryview(data)
    while rest:
        if (size := stream.write(rest)) is None:
            select.select([], [stream], [])
        else:
            rest = rest[size:]


def identity(path: Path) -> Hashable:
    """The same for every name of one file. Where there are no inodes, hard links are missed."""
    try:
        status = path.stat()
    except OSError:
        status = None
    except ValueError:
        return path
    # On Windows, and on some network drives, every file's inode can be 0.
    if status is None or not status.st_ino:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def _print(data: bytes) -> None:
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        write_whole(sys.stdout.buffer, data)
    else:
        # A notebook's takes only text.
        sys.stdout.write(data.decode(errors="backslashreplace"))
    sys.stdout.flush()


def _own_stream(path: Path) -> int | None:
    """Standard output or error, if the path is the file that it goes to."""
    output = 1
    with suppress(AttributeError, OSError, ValueError):
        # While a command works, descriptor 1 may be diverted, and these names with it.
        output = sys.stdout.fileno()
        if path.as_posix() in ("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"):
            return output
    for descriptor in (output, 1, 2):
        with suppress(OSError):
            status = os.fstat(descriptor)
            if identity(path) == (status.st_dev, status.st_ino):
                return descriptor
    return None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".msadh-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
