"""AnnData and TreeData, as objects, as HDF5 files and as Zarr stores.

Start with `annotated`, which chooses the matrix and applies `uns`. `stores` opens the input for it.
"""

import os
from pathlib import Path

from msadh.runtime.files import PathLike

HDF5 = b"\x89HDF\r\n\x1a\n"


def find_store_format(path: PathLike) -> str | None:
    """For what is on disk and can be read in place."""
    try:
        if any(Path(path, name).is_file() for name in (".zgroup", "zarr.json")):
            return "zarr"
        if os.fspath(path) == "-" or not Path(path).is_file():
            return None
        with Path(path).open("rb") as stream:
            return "h5ad" if stream.read(len(HDF5)) == HDF5 else None
    except (OSError, ValueError):
        return None
