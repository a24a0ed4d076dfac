"""AnnData files. Only the one matrix and its names are read."""

import io
import math
import warnings
from dataclasses import replace
from typing import Any

from msadh.errors import InputError
from msadh.readers import limits
from msadh.readers.grid import Axis, Grid
from msadh.readers.objects import to_grid
from msadh.writers.display import list_some
from msadh.writers.wording import shown

# Where Cassiopeia and its relatives keep the characters, beside the expression in X.
_USUAL = ("obsm/characters", "obsm/character_matrix", "layers/characters", "X")


def read_h5ad(source: str | bytes, layer: str | None, notes: list[str]) -> Grid:
    """`source` is a path, or the file's content."""
    try:
        import h5py
        from anndata.io import read_elem
    except ImportError:
        raise InputError("reading AnnData needs: pip install 'msadh[anndata]'") from None
    try:
        with (
            h5py.File(io.BytesIO(source) if isinstance(source, bytes) else source, "r") as file,
            warnings.catch_warnings(action="ignore"),
        ):
            _check_links(file)
            key = _choose(file, layer, notes)
            matrix, taxa, sites = (
                read_elem(_checked(element))
                for element in (file[key], _index(file["obs"]), _index(file["var"]))
            )
            if "uns/priors" in file:
                notes.append("the priors in uns were not used; give them with --priors")
    except InputError:
        raise
    except Exception as error:
        # h5py and anndata raise all kinds of errors on a file that is damaged or of another kind.
        raise InputError(f"this is not a readable AnnData file: {shown(str(error))}") from None
    grid = to_grid(matrix)
    if grid.taxa.size != len(taxa) or (
        not key.startswith("obsm") and grid.sites.size != len(sites)
    ):
        raise InputError(f"the shape of {shown(key)} does not match obs and var")
    grid = replace(grid, taxa=Axis(len(taxa), list(map(str, taxa))))
    if key.startswith("obsm"):
        return grid
    return replace(grid, sites=Axis(len(sites), list(map(str, sites))))


def _choose(file: Any, layer: str | None, notes: list[str]) -> str:
    keys = ["X"] if "X" in file and getattr(file["X"], "shape", ()) is not None else []
    keys += [f"{group}/{name}" for group in ("layers", "obsm") for name in file.get(group, ())]
    if layer is None:
        fitting = [key for key in _USUAL if key in keys][:1] or keys
    else:
        fitting = [key for key in keys if layer in (key, key.partition("/")[2])]
    if len(fitting) != 1:
        raise InputError(
            f"choose one matrix with --layer; the file has {list_some(keys) or 'none'}"
        )
    others = [key for key in keys if key != fitting[0]]
    notes.append(
        f"the matrix is {shown(fitting[0])}"
        + (f"; --layer chooses among the others: {list_some(others)}" if others else "")
    )
    return fitting[0]


def _index(frame: Any) -> Any:
    return frame[frame.attrs["_index"]]


def _check_links(file: Any) -> None:
    """A link to another file would have us read what the user did not hand us."""
    import h5py

    if name := file.visititems_links(
        lambda name, link: name if isinstance(link, h5py.ExternalLink) else None
    ):
        raise InputError(f"{shown(name)} is a link to another file, which is not followed")


def _checked(element: Any) -> Any:
    """Refuse by the declared size, before anything is unpacked."""
    parts = [element]
    if hasattr(element, "visititems"):
        element.visititems(lambda _, part: parts.append(part))
    datasets = [part for part in parts if hasattr(part, "dtype")]
    if any(dataset.external or dataset.is_virtual for dataset in datasets):
        raise InputError(f"{shown(element.name)} keeps its data in another file")
    shape = [
        int(size) for size in element.attrs.get("shape", getattr(element, "shape", None) or ())
    ]
    if len(shape) == 2:
        limits.check_size(*shape)
    cells = max(math.prod(shape), sum(dataset.size or 0 for dataset in datasets))
    if cells > limits.MAX_CELLS or sum(d.nbytes for d in datasets) > 8 * limits.MAX_CELLS:
        raise InputError(f"{shown(element.name)} is over the limit of {limits.MAX_CELLS:,} cells")
    return element
