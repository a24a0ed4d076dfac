"""`msadh.read`, and the types that every function takes."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.runtime.files import PathLike

if TYPE_CHECKING:
    import numpy
    import pandas


Matrix: TypeAlias = "Instance | PathLike | Sequence[Any] | numpy.ndarray | pandas.DataFrame"
Priors = PathLike | Mapping[Any, Mapping[Any, float]]
Weights: TypeAlias = "PathLike | Mapping[Any, float] | Sequence[float] | numpy.ndarray"
Missing = Literal["free", "zero"]


def read(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    transpose: bool = False,
    states: Literal["lineage", "genotype"] | None = None,
    ignore_columns: Sequence[str] = (),
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    names: bool | None = None,
    layer: str | None = None,
) -> Instance:
    """Make an `Instance`, whose `notes` say what was understood.

    Parameters
    ----------
    matrix
        A file's path, a list of bit strings, nested lists, a numpy array or a pandas frame.
        Taxa are rows.
    priors
        A file, or ``{site: {state: probability}}`` with each site given by its 0-based index or
        its name. An edit then costs -ln p.
    weights
        A file, a list, or a dictionary by name, that gives the cost of each character.
    missing
        "free" fills unknown entries in as cheaply as possible, and "zero" reads them as 0.
    transpose, states, ignore_columns
        As the command's flags of those names.
    format, encoding, header, names, layer
        Likewise, but only for files.

    Raises
    ------
    InputError
        The input cannot be used. The message names the place and the cause.
    """
    shared: dict[str, Any] = {
        "priors": priors,
        "weights": weights,
        "missing": missing,
        "transpose": transpose,
        "states": states,
        "ignore_columns": ignore_columns,
    }
    for_files: dict[str, Any] = {
        "format": format,
        "encoding": encoding,
        "header": header,
        "names": names,
        "layer": layer,
    }
    if isinstance(matrix, str | os.PathLike):
        return read_matrix(matrix, **shared, **for_files)
    for name, value in for_files.items():
        if value is not None:
            raise InputError(f"{name} is for files, and this matrix is a {type(matrix).__name__}")
    from msadh.readers.memory import to_instance

    return to_instance(matrix, **shared)
