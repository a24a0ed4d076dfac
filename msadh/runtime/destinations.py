"""Find out before a long run, not after it, that an output cannot be written."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from msadh.errors import InputError
from msadh.runtime.files import PathLike, identity


def check_destinations(
    outputs: Mapping[str, PathLike | None], inputs: Iterable[PathLike | None] = ()
) -> None:
    """Each output must be writable, and be neither an input nor another output.

    `outputs` maps what messages call an output, such as its flag, to its path.
    """
    taken = {identity(Path(path)): "an input" for path in inputs if path and path != "-"}
    for label, path in outputs.items():
        if path is None:
            continue
        try:
            obstacle = _obstacle(os.fspath(path))
        except (OSError, ValueError, RuntimeError) as error:
            obstacle = getattr(error, "strerror", None) or str(error)
        if obstacle:
            raise InputError(f"cannot write {label}: {obstacle}", os.fspath(path))
        if Path(path).exists() and not Path(path).is_file():
            continue
        file = identity(Path(path))
        if file in taken:
            raise InputError(f"{label} would overwrite {taken[file]}", os.fspath(path))
        taken[file] = f"the output of {label}"


def _obstacle(name: str) -> str | None:
    path = Path(name)
    if not name:
        return "the name is empty"
    if name == "-":
        return "this output needs a file's name"
    if path.is_dir() or name.endswith(("/", os.sep)):
        return "this is a folder, not a file"
    if path.exists() and not os.access(path, os.W_OK):
        return "the file is read-only"
    if path.exists() and not path.is_file():
        return None
    folder = path.resolve().parent
    if not folder.is_dir():
        return f"there is no folder {path.parent}"
    import tempfile

    # Only trying tells: permissions say nothing of quotas or read-only mounts.
    with tempfile.TemporaryFile(dir=folder):
        return None
