"""`msadh.export`."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.errors import InputError
from msadh.methods.options import DEFAULT_TIME_LIMIT
from msadh.runtime.keywords import public
from msadh.runtime.progress import Progress

if TYPE_CHECKING:
    from msadh.proofs.export import Export


@public
def export(
    matrix: Matrix,
    *,
    to: Literal["lp", "mps", "cnf", "wcnf"] | None = None,
    max_cost: float | None = None,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[Progress], None] | None = None,
    **reading: Unpack[Reading],
) -> "Export":
    """A small matrix as a model for a MIP, SAT or MaxSAT solver. `Export.save` writes it.

    Parameters
    ----------
    to
        The flow model as lp or mps, the decision problem as cnf, or the optimisation as wcnf.

        The default is lp.
    max_cost
        For cnf: ask for a tree that costs at most this, and not for one cheaper than msadh's own.
    matrix, priors, weights, missing, **reading
        As for `read`.
    time_limit, progress
        As for `solve`.

    Raises
    ------
    RefusedError
        The model would be too large.
    TimeoutError
        It was not built within the time limit.
    """
    clock, format = calls.start_clock(time_limit), to or "lp"
    from msadh.proofs.export import FORMATS, export_model

    if format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if max_cost is not None and format != "cnf":
        raise InputError(f"--max-cost is for cnf, and {format} asks for the least cost")
    if max_cost is not None and not (type(max_cost) in (int, float) and 0 <= max_cost < math.inf):
        raise InputError(f"--max-cost must be a finite number, 0 or more, not {max_cost!r}")
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    return export_model(instance, format, clock, max_cost, progress)
