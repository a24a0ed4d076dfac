"""`msadh.check`."""

from typing import TYPE_CHECKING, Unpack

from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, raise_warnings
from msadh.methods.option_checks import check_setting
from msadh.readers.former import read_as_stored
from msadh.runtime.deadline import Deadline
from msadh.runtime.files import PathLike
from msadh.runtime.scalars import takes_numpy_scalars

if TYPE_CHECKING:
    from msadh.proofs.certificate import Verdict


@takes_numpy_scalars
def check(
    matrix: Matrix,
    certificate: PathLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = None,
    **reading: Unpack[Reading],
) -> "Verdict":
    """Check a certificate with code that shares nothing with the solver.

    A check that does not end within `time_limit` seconds proves nothing, so its verdict is false.
    """
    from msadh.proofs.certificate import StoredCertificate

    check_setting("time_limit", time_limit)
    deadline, stored = Deadline(time_limit), StoredCertificate(certificate)
    instance = read_as_stored(
        matrix, stored.is_for, priors=priors, weights=weights, missing=missing, **reading
    )
    raise_warnings(instance, matrix)
    return stored.check(instance, deadline)
