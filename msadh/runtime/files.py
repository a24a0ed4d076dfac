"""Write a file whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from msadh.errors import InputError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    try:
        if (stream := _own_stream(Path(path))) is not None:
            # As in `--newick /dev/stdout >> all.nwk`, where the file holds other work.
            with os.fdopen(os.dup(stream), "wb") as output:
                output.write(data)
        elif Path(path).exists() and not Path(path).is_file():
            # A pipe or a device must not be replaced by a file.
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror}", os.fspath(path)) from None


def _own_stream(path: Path) -> int | None:
    """Standard output or error, if the path is the file that it goes to."""
    for stream in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(stream)):
                return stream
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
