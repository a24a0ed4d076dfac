"""`msadh.verify`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.methods.option_checks import check_setting
from msadh.methods.options import DEFAULT_VERIFY_TIME_LIMIT
from msadh.runtime.keywords import public
from msadh.runtime.progress import Progress

if TYPE_CHECKING:
    from msadh.claims.report import Verification


@public
def verify(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = DEFAULT_VERIFY_TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    **reading: Unpack[Reading],
) -> "Verification":
    """Hold every method and each of the paper's claims against the oracles, on this matrix.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    time_limit, seed, progress
        As for `solve`.
    """
    clock = calls.start_clock(time_limit)
    check_setting("seed", seed)
    from msadh.claims.verifier import verify_instance

    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    return verify_instance(instance, time_limit=clock.remaining, seed=seed, progress=progress)
