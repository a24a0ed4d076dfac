"""`msadh.split`."""

from collections.abc import Iterator
from typing import Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights
from msadh.model.instance import Instance
from msadh.readers.files import split_matrix
from msadh.runtime.keywords import public


@public
def split(
    matrix: Matrix,
    column: str,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    **reading: Unpack[Reading],
) -> Iterator[tuple[str, Instance]]:
    """Each value of a column, such as the clone, with the matrix of the taxa that have it.

    The input is read once, and each part is made only when it is asked for.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    column
        A column of the table, or of an AnnData's obs.
    """
    parts = split_matrix(matrix, column, priors=priors, weights=weights, missing=missing, **reading)
    for value, read_part in parts.items():
        calls.announce(instance := read_part())
        yield value, instance
