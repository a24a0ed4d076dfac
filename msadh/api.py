"""The five public functions. `msadh` offers them under the same names."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from msadh.deadline import Deadline
from msadh.errors import InputError, MsadhError
from msadh.formats import read_matrix
from msadh.formats.destinations import check_destinations
from msadh.formats.text import PathLike
from msadh.instance import Instance
from msadh.option_checks import check_options
from msadh.options import DEFAULT_TIME_LIMIT, DEFAULT_VERIFY_TIME_LIMIT, Progress, SolveOptions
from msadh.result import Result
from msadh.scoring import TreeLike, load_tree

if TYPE_CHECKING:
    import numpy
    import pandas

    from msadh.certificate import Verdict
    from msadh.verification import Verification

Matrix: TypeAlias = "Instance | PathLike | Sequence[Any] | numpy.ndarray | pandas.DataFrame"
Priors = PathLike | Mapping[Any, Mapping[Any, float]]
Weights: TypeAlias = "PathLike | Mapping[Any, float] | Sequence[float] | numpy.ndarray"
Missing = Literal["free", "zero"]


def read(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    transpose: bool = False,
    states: Literal["lineage", "genotype"] | None = None,
    ignore_columns: Sequence[str] = (),
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    names: bool | None = None,
    layer: str | None = None,
) -> Instance:
    """Make an `Instance`, whose `notes` say what was understood.

    Parameters
    ----------
    matrix
        A file's path, a list of bit strings, nested lists, a numpy array or a pandas frame.
        Taxa are rows.
    priors
        A file, or ``{site: {state: probability}}`` with each site given by its 0-based index or
        its name. An edit then costs -ln p.
    weights
        A file, a list, or a dictionary by name, that gives the cost of each character.
    missing
        "free" fills unknown entries in as cheaply as possible, and "zero" reads them as 0.
    transpose, states, ignore_columns
        As the command's flags of those names.
    format, encoding, header, names, layer
        Likewise, but only for files.

    Raises
    ------
    InputError
        The input cannot be used. The message names the place and the cause.
    """
    shared: dict[str, Any] = {
        "priors": priors,
        "weights": weights,
        "missing": missing,
        "transpose": transpose,
        "states": states,
        "ignore_columns": ignore_columns,
    }
    for_files: dict[str, Any] = {
        "format": format,
        "encoding": encoding,
        "header": header,
        "names": names,
        "layer": layer,
    }
    if isinstance(matrix, str | os.PathLike):
        return read_matrix(matrix, **shared, **for_files)
    for name, value in for_files.items():
        if value is not None:
            raise InputError(f"{name} is for files, and this matrix is a {type(matrix).__name__}")
    from msadh.formats.memory import to_instance

    return to_instance(matrix, **shared)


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
) -> Result:
    """Find a cheapest tree. The time limit or Ctrl-C gives the best so far, with a lower bound.

    Parameters
    ----------
    matrix, priors, weights, missing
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

    Raises
    ------
    InputError
        The input or a setting cannot be used.
    RefusedError
        The method is not defined for this matrix, or would blow up on it.
    """
    from msadh.solving import solve_instance

    stopwatch = Deadline()
    inputs = [
        path for path in (matrix, priors, weights, start) if isinstance(path, str | os.PathLike)
    ]
    check_destinations({"the certificate": certificate}, inputs)
    instance = read(matrix, priors=priors, weights=weights, missing=missing)
    options = SolveOptions(
        method=method,
        q=q,
        p=p,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        start=None if start is None else load_tree(start, instance),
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
        warnings.warn(problem, stacklevel=2)
    return result


def _certify(result: Result, path: PathLike) -> str | None:
    """Write the certificate, and say what falls short. Raising would lose the result."""
    from msadh.certificate import write_certificate

    try:
        bound = write_certificate(result, path)
    except MsadhError as error:
        return f"no certificate was written: {error}"
    if bound < result.lower_bound:
        return f"the certificate proves a lower bound of only {bound}"
    return None


def score(
    matrix: Matrix,
    tree: TreeLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
) -> float:
    """The cost of a tree as it stands: Newick text, a Newick or NEXUS file, or a `Result`.

    The edge from the all-zero root is charged once, polytomies stay as they are, and branch
    lengths are ignored. Of several trees, the cheapest counts.

    Raises
    ------
    InputError
        The tree is malformed, or its leaves are not the matrix's taxa.
    """
    instance = read(matrix, priors=priors, weights=weights, missing=missing)
    return instance.to_cost(load_tree(tree, instance).units(instance))


def verify(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    time_limit: float | None = DEFAULT_VERIFY_TIME_LIMIT,
    seed: int = 0,
) -> "Verification":
    """Hold every method and each of the paper's claims against the oracles, on this matrix."""
    from msadh.verifying import verify_instance

    instance = read(matrix, priors=priors, weights=weights, missing=missing)
    return verify_instance(instance, time_limit=time_limit, seed=seed)


def check(
    matrix: Matrix,
    certificate: PathLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
) -> "Verdict":
    """Check a certificate with code that shares nothing with the solver."""
    from msadh.certificate import check_certificate

    instance = read(matrix, priors=priors, weights=weights, missing=missing)
    return check_certificate(instance, certificate)
