"""`msadh.proof` and `msadh.check_proof`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.errors import InputError
from msadh.methods.options import DEFAULT_TIME_LIMIT
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike
from msadh.runtime.keywords import public
from msadh.runtime.progress import Progress

if TYPE_CHECKING:
    from msadh.proofs.sat_report import ProofReport


@public
def proof(
    matrix: Matrix,
    dimacs: PathLike,
    drup: PathLike,
    *,
    problem: Literal["tree", "cover", "hitting-set"] = "tree",
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[Progress], None] | None = None,
    **reading: Unpack[Reading],
) -> "ProofReport":
    """Prove a small matrix's minimum with SAT. The certificate of `solve` reaches much further.

    Parameters
    ----------
    dimacs
        Where to write the formula, which says that something cheaper exists. It is written first,
        so after the time limit or Ctrl-C another solver can refute it.
    drup
        Where to write its refutation, which is checked first.
    problem
        What to minimise: the tree's cost, a vertex cover of the conflict graph, or a hitting set
        of the taxa's parents.
    matrix, priors, weights, missing, **reading
        As for `read`.
    time_limit, progress
        As for `solve`.
    """
    clock = calls.start_clock(time_limit)
    from msadh.proofs.sat_proofs import ProofWriter
    from msadh.proofs.sat_report import SUBJECTS

    if problem not in SUBJECTS:
        raise InputError(f"the problem must be one of {', '.join(SUBJECTS)}, not {problem!r}")
    inputs = calls.paths_among([matrix, priors, weights])
    check_destinations({"--dimacs": dimacs, "--drup": drup}, inputs)
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    return ProofWriter(instance, problem, clock, progress).write(dimacs, drup)


@public
def check_proof(
    matrix: Matrix,
    dimacs: PathLike,
    drup: PathLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    **reading: Unpack[Reading],
) -> "ProofReport":
    """Check a SAT solver's proof against a formula that is rebuilt from the matrix.

    Parameters
    ----------
    dimacs
        A formula that `proof` wrote.
    drup
        Its refutation by any solver, as DRUP or DRAT, in text or binary.
    matrix, priors, weights, missing, **reading
        As for `read`.
    time_limit
        As for `solve`.
    """
    clock = calls.start_clock(time_limit)
    from msadh.proofs.sat_proofs import StoredProof
    from msadh.readers.former import read_as_stored

    stored = StoredProof(dimacs, drup, clock)
    instance = read_as_stored(
        matrix, stored.is_for, priors=priors, weights=weights, missing=missing, **reading
    )
    calls.announce(instance, matrix)
    return stored.check(instance)
