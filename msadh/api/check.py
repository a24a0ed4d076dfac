"""`msadh.check`."""

from typing import TYPE_CHECKING

from msadh.api.read import Matrix, Missing, Priors, Weights, read
from msadh.runtime.files import PathLike

if TYPE_CHECKING:
    from msadh.proofs.certificate import Verdict


def check(
    matrix: Matrix,
    certificate: PathLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
) -> "Verdict":
    """Check a certificate with code that shares nothing with the solver."""
    from msadh.proofs.certificate import check_certificate

    instance = read(matrix, priors=priors, weights=weights, missing=missing)
    return check_certificate(instance, certificate)
