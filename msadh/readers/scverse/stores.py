"""Open an AnnData or a TreeData, wherever it is kept. Only the parts that are needed are read."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.planning import Parsed, Rules
from msadh.readers.scverse.annotated import read_annotated
from msadh.runtime.files import PathLike
from msadh.text import limits
from msadh.text.wording import shown


def read_object(data: Any, choices: Choices, rules: Rules) -> Parsed:
    store = _InMemory(data)
    parsed = read_annotated(store, "h5ad", choices, rules.heeds_anndata)
    return parsed._replace(title=type(data).__name__, container=store)


def read_stored(source: PathLike | bytes, choices: Choices, rules: Rules) -> Parsed:
    """`source` is a path, or an HDF5 file's content."""
    whole = _OnDisk(source if isinstance(source, bytes) else Path(source).absolute())
    try:
        with whole.opened() as group, warnings.catch_warnings(action="ignore"):
            is_tree = "obst" in group
            format = "zarr" if whole.is_zarr else "h5td" if is_tree else "h5ad"
            parsed = read_annotated(_Group(group), format, choices, rules.heeds_anndata)
    except InputError:
        raise
    except ImportError:
        raise InputError("reading AnnData needs: pip install 'msadh[anndata]'") from None
    except Exception as error:
        # h5py, zarr and anndata raise all kinds of errors on what is damaged or of another kind.
        raise InputError(f"this is not a readable AnnData file: {shown(str(error))}") from None
    return parsed._replace(title="TreeData" if is_tree else "AnnData", container=whole)


class _InMemory:
    """An `AnnotatedStore`, and the container of a `Legend`."""

    def __init__(self, data: Any) -> None:
        self._data, self.obs = data, data.obs

    def matrices(self) -> list[str]:
        data = self._data
        named = [(part, name) for part in ("layers", "obsm") for name in getattr(data, part)]
        return ["X"] * (data.X is not None) + [f"{part}/{name}" for part, name in named if name]

    def index(self, axis: str) -> list[str]:
        return list(map(str, getattr(self._data, axis).index))

    def obs_columns(self) -> list[str]:
        return list(map(str, self.obs.columns))

    def get(self, key: str) -> Any:
        part, _, name = key.partition("/")
        found = getattr(self._data, part).get(name) if name else self._data.X
        # A backed matrix is still on disk.
        return found.to_memory() if hasattr(found, "to_memory") else found

    def __call__(self) -> Any:
        return self._data

    def __reduce__(self) -> Any:
        # A worker that is sent the matrix has no use for the expression data.
        return type(None), ()


class _OnDisk:
    """The container of a `Legend`. It opens the file again when more of it is wanted."""

    def __init__(self, source: Path | bytes) -> None:
        self._source = source
        self.is_zarr = isinstance(source, Path) and source.is_dir()

    def _file(self) -> Any:
        return io.BytesIO(self._source) if isinstance(self._source, bytes) else self._source

    @contextmanager
    def opened(self) -> Iterator[Any]:
        import anndata.io  # noqa: F401
        import h5py

        if self.is_zarr:
            import zarr

            yield zarr.open_group(self._source, mode="r")
            return
        with h5py.File(self._file(), "r") as file:
            # A link to another file would have us read what the user did not hand us.
            if name := file.visititems_links(
                lambda name, link: name if isinstance(link, h5py.ExternalLink) else None
            ):
                raise InputError(f"{shown(name)} is a link to another file, which is not followed")
            yield file

    @property
    def obs(self) -> Any:
        with self.opened() as group:
            return _Group(group).get("obs")

    def __call__(self) -> Any:
        import treedata

        with self.opened() as group:
            _datasets(group)
        return (treedata.read_zarr if self.is_zarr else treedata.read_h5td)(self._file())


class _Group:
    """An `AnnotatedStore`. HDF5 and Zarr have the same groups and arrays."""

    def __init__(self, group: Any) -> None:
        self._group = group

    def matrices(self) -> list[str]:
        group = self._group
        has_x = "X" in group and getattr(group["X"], "shape", (0,)) not in (None, ())
        named = (
            f"{p}/{name}" for p in ("layers", "obsm") if p in group for name in sorted(group[p])
        )
        return ["X"] * has_x + list(named)

    def index(self, axis: str) -> list[str]:
        return list(map(str, self.get(f"{axis}/{self._group[axis].attrs['_index']}")))

    def obs_columns(self) -> list[str]:
        return [str(name) for name in self._group["obs"].attrs.get("column-order", ())]

    def get(self, key: str) -> Any:
        """Refuses by the declared size, before anything is unpacked."""
        from anndata.io import read_elem

        if key not in self._group:
            return None
        element = self._group[key]
        datasets = _datasets(element)
        shape = list(map(int, element.attrs.get("shape", getattr(element, "shape", None) or ())))
        if len(shape) == 2:
            limits.check_size(*shape)
        cells = max(math.prod(shape), sum(dataset.size or 0 for dataset in datasets))
        size = sum((dataset.size or 0) * dataset.dtype.itemsize for dataset in datasets)
        if cells > limits.MAX_CELLS or size > 8 * limits.MAX_CELLS:
            raise InputError(
                f"{shown(element.name)} is over the limit of {limits.MAX_CELLS:,} cells"
            )
        return read_elem(element)


def _datasets(element: Any) -> list[Any]:
    parts = [element]
    if hasattr(element, "visititems"):
        element.visititems(lambda _, part: parts.append(part))
    elif hasattr(element, "members"):
        parts += [part for _, part in element.members(max_depth=None)]
    datasets = [part for part in parts if hasattr(part, "dtype")]
    if any(getattr(d, "external", None) or getattr(d, "is_virtual", None) for d in datasets):
        raise InputError(f"{shown(element.name)} keeps its data in another file")
    return datasets
