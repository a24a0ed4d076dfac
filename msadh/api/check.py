"""`msadh.check`."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights
from msadh.errors import InputError
from msadh.readers.former import FORMER_READING, read_as_stored
from msadh.runtime.files import PathLike
from msadh.runtime.keywords import public
from msadh.runtime.progress import Progress

if TYPE_CHECKING:
    from msadh.proofs.certificate import Verdict


@public
def check(
    matrix: Matrix,
    certificate: PathLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    verified: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    **reading: Unpack[Reading],
) -> "Verdict":
    """Check a certificate with code that shares nothing with the solver.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    certificate
        A file that `solve` wrote for this matrix, read with the same options.
    verified
        Use the checker that is proved sound in Lean 4. Its first run compiles it, and needs Lean's
        lake on the path.
    time_limit
        Seconds for the whole check. One that does not end in time proves nothing.
    progress
        As for `solve`.

    Returns
    -------
    Verdict
        True only if all that the file claims is proved.

    Raises
    ------
    InputError
        If the file is not a certificate, or is past a limit.
    RefusedError
        If the verified checker is asked for and cannot be built.
    """
    clock = calls.start_clock(time_limit)
    if not isinstance(verified, bool):
        raise InputError(f"verified must be True or False, not {verified!r}")
    from msadh.proofs.certificate import StoredCertificate

    def show(phase: str) -> None:
        if progress is not None:
            progress(Progress(phase, None, 0, clock.elapsed))

    stored = StoredCertificate(certificate)
    instance = read_as_stored(
        matrix, stored.is_for, priors=priors, weights=weights, missing=missing, **reading
    )
    calls.announce(instance, matrix)
    verdict = stored.check(instance, clock, show, verified=verified)
    is_former = any(note.startswith(FORMER_READING) for note in instance.notes)
    return replace(verdict, former_reading=is_former or bool(reading.get("legacy_reading")))
