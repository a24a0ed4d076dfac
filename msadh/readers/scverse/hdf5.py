"""The files of AnnData and TreeData. Only the parts that are needed are read."""

import io
import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.scverse.annotated import read_annotated
from msadh.readers.source import Source
from msadh.text import limits
from msadh.text.wording import shown


def read_hdf5(source: Path | bytes, choices: Choices, wanted: Sequence[str]) -> Source:
    """`source` is a path, or the file's content."""
    try:
        import anndata.io  # noqa: F401
        import h5py
    except ImportError:
        raise InputError("reading AnnData needs: pip install 'msadh[anndata]'") from None
    try:
        with h5py.File(_opened(source), "r") as file, warnings.catch_warnings(action="ignore"):
            _check_links(file)
            title = "TreeData" if "obst" in file else "AnnData"
            return read_annotated(_File(file), title, choices, wanted, _Whole(source))
    except InputError:
        raise
    except Exception as error:
        # h5py and anndata raise all kinds of errors on a file that is damaged or of another kind.
        raise InputError(f"this is not a readable AnnData file: {shown(str(error))}") from None


def _opened(source: Path | bytes) -> Any:
    return io.BytesIO(source) if isinstance(source, bytes) else source


class _Whole:
    """The container of a `Legend`. It opens the file again when more of it is wanted."""

    def __init__(self, source: Path | bytes) -> None:
        self._source = source

    @property
    def obs(self) -> Any:
        import h5py

        with h5py.File(_opened(self._source), "r") as file:
            _check_links(file)
            return _File(file).get("obs")

    def __call__(self) -> Any:
        import h5py
        import treedata

        with h5py.File(_opened(self._source), "r") as file:
            _check_links(file)
            _check_storage(file)
        return treedata.read_h5td(_opened(self._source))


class _File:
    """A `Store`."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def matrices(self) -> list[str]:
        file = self._file
        keys = ["X"] if "X" in file and getattr(file["X"], "shape", ()) is not None else []
        return keys + [
            f"{part}/{name}" for part in ("layers", "obsm") for name in file.get(part, ())
        ]

    def index(self, axis: str) -> list[str]:
        return list(map(str, self.get(f"{axis}/{self._file[axis].attrs['_index']}")))

    def get(self, key: str) -> Any:
        from anndata.io import read_elem

        return read_elem(_checked(self._file[key])) if key in self._file else None

    def obs_columns(self) -> list[str]:
        return [str(name) for name in self._file["obs"].attrs.get("column-order", ())]


def _check_links(file: Any) -> None:
    """A link to another file would have us read what the user did not hand us."""
    import h5py

    if name := file.visititems_links(
        lambda name, link: name if isinstance(link, h5py.ExternalLink) else None
    ):
        raise InputError(f"{shown(name)} is a link to another file, which is not followed")


def _check_storage(element: Any) -> list[Any]:
    """Gives the datasets in it."""
    parts = [element]
    if hasattr(element, "visititems"):
        element.visititems(lambda _, part: parts.append(part))
    datasets = [part for part in parts if hasattr(part, "dtype")]
    if any(dataset.external or dataset.is_virtual for dataset in datasets):
        raise InputError(f"{shown(element.name)} keeps its data in another file")
    return datasets


def _checked(element: Any) -> Any:
    """Refuse by the declared size, before anything is unpacked."""
    datasets = _check_storage(element)
    shape = [
        int(size) for size in element.attrs.get("shape", getattr(element, "shape", None) or ())
    ]
    if len(shape) == 2:
        limits.check_size(*shape)
    cells = max(math.prod(shape), sum(dataset.size or 0 for dataset in datasets))
    if cells > limits.MAX_CELLS or sum(d.nbytes for d in datasets) > 8 * limits.MAX_CELLS:
        raise InputError(f"{shown(element.name)} is over the limit of {limits.MAX_CELLS:,} cells")
    return element
