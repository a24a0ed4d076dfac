"""`msadh.solve`."""

import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.errors import MsadhError
from msadh.methods.given_trees import TreeLike, load_tree
from msadh.methods.option_checks import check_options
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.methods.result import Result
from msadh.runtime.deadline import Deadline
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike
from msadh.runtime.progress import Progress
from msadh.runtime.scalars import takes_numpy_scalars


@takes_numpy_scalars
def solve(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    method: str = "auto",
    q: int | None = None,
    p: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    start: TreeLike | None = None,
    certificate: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    cover: str | None = None,
    hitting_set: str | None = None,
    confidence: float | None = None,
    trials: int | None = None,
    preprocess: bool = False,
    key_added: str | None = "msadh",
    **reading: Unpack[Reading],
) -> Result:
    """Find a cheapest tree. The time limit or Ctrl-C gives the best so far, with a lower bound.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    method
        "auto", or another name that ``msadh solve --method`` takes.
    q, p
        Ask whether there is a tree with at most this penalty, or this many Steiner nodes.
    time_limit
        In seconds, reading included. None is no limit.
    memory_limit
        In gigabytes. None is half of the machine's memory.
    start
        Newick text, a tree file or a `Result`. The tree returned is never worse.
    certificate
        Where to write a proof for `check`. Should that fail after the solve, it is a warning.
    progress
        Called with the phase, cost and bound as they change, from any thread.
    cover, hitting_set, confidence, trials, preprocess
        Settings of the paper's methods, as the command's flags of those names.
    key_added
        Under this key the tree goes into the `obst` of a TreeData. None keeps it out.

    Raises
    ------
    InputError
        The input or a setting cannot be used.
    RefusedError
        The method is not defined for this matrix, or would blow up on it.
    """
    from msadh.methods.dispatch import solve_instance

    stopwatch = Deadline()
    inputs = [
        path for path in (matrix, priors, weights, start) if isinstance(path, str | os.PathLike)
    ]
    check_destinations({"the certificate": certificate}, inputs)
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    options = SolveOptions(
        method=method,
        q=q,
        p=p,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        start=None
        if start is None
        else load_tree(start, instance, None, reading.get("legacy_reading", False)),
        certify=certificate is not None,
        progress=progress,
        cover=cover,
        hitting_set=hitting_set,
        confidence=confidence,
        trials=trials,
        preprocess=preprocess,
    )
    check_options(instance, options)
    if time_limit is not None:
        options = replace(options, time_limit=max(0.0, time_limit - stopwatch.elapsed))
    result = solve_instance(instance, options)
    if certificate is not None and (problem := _certify(result, certificate)):
        warnings.warn(problem, stacklevel=3)
    if key_added is not None and hasattr(matrix, "obst") and result.tree is not None:
        from msadh.writers.scverse import add_tree

        try:
            add_tree(matrix, result.tree, key_added)
        except ValueError as error:
            warnings.warn(f"the tree was not put into obst: {error}", stacklevel=3)
    return result


def _certify(result: Result, path: PathLike) -> str | None:
    """Write the certificate, and say what falls short. Raising would lose the result."""
    from msadh.proofs.certificate import write_certificate

    try:
        bound = write_certificate(result, path)
    except MsadhError as error:
        return f"no certificate was written: {error}"
    if bound < result.lower_bound:
        return f"the certificate proves a lower bound of only {bound}"
    return None
