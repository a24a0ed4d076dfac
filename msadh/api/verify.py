"""`msadh.verify`."""

from typing import TYPE_CHECKING, Unpack

from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.methods.options import DEFAULT_VERIFY_TIME_LIMIT
from msadh.runtime.scalars import takes_numpy_scalars

if TYPE_CHECKING:
    from msadh.claims.report import Verification


@takes_numpy_scalars
def verify(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = DEFAULT_VERIFY_TIME_LIMIT,
    seed: int = 0,
    **reading: Unpack[Reading],
) -> "Verification":
    """Hold every method and each of the paper's claims against the oracles, on this matrix."""
    from msadh.claims.verifier import verify_instance

    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    return verify_instance(instance, time_limit=time_limit, seed=seed)
