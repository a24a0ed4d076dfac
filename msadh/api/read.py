"""`msadh.read`, and the types that every function takes."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.runtime.files import PathLike
from msadh.runtime.scalars import takes_numpy_scalars

if TYPE_CHECKING:
    import anndata
    import numpy
    import pandas


Matrix: TypeAlias = (
    "Instance | PathLike | Sequence[Any] | numpy.ndarray | pandas.DataFrame | anndata.AnnData"
)
Priors = PathLike | Mapping[Any, Mapping[Any, float]] | Mapping[Any, float] | Literal[False]
Weights: TypeAlias = "PathLike | Mapping[Any, float] | Sequence[float] | numpy.ndarray"
Missing = Literal["free", "zero"]
States = Literal["lineage", "genotype", "ordered"]
Symbols = str | float | Sequence[str | float]


class Reading(TypedDict, total=False):
    """The keywords of `read` that the other functions pass on to it."""

    default_prior: float | None
    count_sites_from: int | None
    states: States | None
    unedited: Symbols
    unknown: Symbols
    transpose: bool | None
    ignore_columns: Sequence[str]
    keep_columns: Sequence[str]
    cell_column: str | None
    barcode_column: str | None
    site_columns: Sequence[str]
    format: str | None
    encoding: str | None
    header: bool | None
    names: bool | None
    layer: str | None
    only: Mapping[str, Any] | None
    annotate: Any
    legacy_reading: bool


@takes_numpy_scalars
def read(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    default_prior: float | None = None,
    count_sites_from: int | None = None,
    states: States | None = None,
    unedited: Symbols = (),
    unknown: Symbols = (),
    transpose: bool | None = None,
    ignore_columns: Sequence[str] = (),
    keep_columns: Sequence[str] = (),
    cell_column: str | None = None,
    barcode_column: str | None = None,
    site_columns: Sequence[str] = (),
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    names: bool | None = None,
    layer: str | None = None,
    only: Mapping[str, Any] | None = None,
    annotate: Any = None,
    legacy_reading: bool = False,
) -> Instance:
    """Make an `Instance`, whose `notes` say what was understood.

    A note that starts with "warning" is also raised as a Python warning.

    Parameters
    ----------
    matrix
        A file's path, a list of bit strings, nested lists, a numpy array, a pandas frame, an
        AnnData or a TreeData. A frame may be a long table, such as an allele table.
    priors
        A file, a frame, ``{allele: probability}``, or ``{site: {state: probability}}`` with each
        site given by its 0-based index or its name. An edit then costs -ln p. By default an
        AnnData's own are used, which False prevents.
    weights
        A file, a list, or a dictionary by name, that gives the cost of each character.
    missing
        "free" fills unknown entries in as cheaply as possible, and "zero" reads them as 0.
    default_prior
        The probability of an edit that the priors do not list.
    count_sites_from
        0 or 1: match priors or weights by the number in each site's name, counted from this.
    states
        "lineage" makes each value but 0 an edit of its own. "genotype" reads 1 and 2 as mutated
        and 3 as missing. "ordered" makes each state a step beyond the one before.
    unedited, unknown
        A value that means this, or a list of them.
    transpose
        Whether the taxa are in columns. By default that is detected.
    ignore_columns, keep_columns
        Columns to leave out, and columns that are sites though they look like metadata.
    cell_column, barcode_column, site_columns
        The columns that name the cells and the barcodes of a long table, and those of its sites.
    format, encoding, header, names
        As the command's flags of those names, for files. A long frame may have a format too.
    layer
        Which matrix of an AnnData to read.
    only
        ``{column: value}``: read just the rows that have it, such as those of one clone.
    annotate
        Labels that colour the leaves in the plot: a column of the matrix or of `obs`, a file, a
        frame, a series, a dictionary by taxon, or a list of these.
    legacy_reading
        Read as msadh 0.1 did.

    Raises
    ------
    InputError
        The input cannot be used. The message names the place and the cause.
    """
    options = dict(locals())
    del options["matrix"]
    if isinstance(matrix, str | os.PathLike):
        instance = read_matrix(matrix, **options)
    else:
        from msadh.readers.memory import to_instance

        instance = to_instance(matrix, **options)
    raise_warnings(instance, matrix)
    return instance


def raise_warnings(instance: Instance, source: Matrix) -> None:
    """Only for the notes that reading the source has added."""
    for note in instance.notes[len(source.notes) if isinstance(source, Instance) else 0 :]:
        if note.startswith("warning: "):
            warnings.warn(note.removeprefix("warning: "), stacklevel=4)
