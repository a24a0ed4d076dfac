"""`msadh.solve`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.errors import MsadhError
from msadh.methods.given_trees import TreeLike, load_tree
from msadh.methods.option_checks import check_settings
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.methods.result import Result
from msadh.runtime import signals
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike
from msadh.runtime.keywords import fields_from, public
from msadh.runtime.progress import Progress
from msadh.text.display import format_cost
from msadh.writers.tree_files import KEY


@public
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
    scheduler: str | None = None,
    seed: int = 0,
    start: "TreeLike | None" = None,
    certificate: PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    cover: str | None = None,
    hitting_set: str | None = None,
    confidence: float | None = None,
    trials: int | None = None,
    preprocess: bool = False,
    steps: bool = False,
    key_added: str | None = KEY,
    **reading: Unpack[Reading],
) -> Result:
    """Find a cheapest tree. The time limit or Ctrl-C gives the best so far, with a lower bound.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    method
        auto, dp, random-fpt, search-fpt, cover-approx, hitting-approx, convolution, cpsat or sat.
    q
        Ask whether there is a tree with at most this many repeated gains.
    p
        Ask whether there is a tree with at most this many Steiner nodes.
    time_limit
        Seconds for the whole run, from reading to writing; inf for no limit.
    memory_limit
        Fall back on leaner methods past this many gigabytes. By default half of the memory.
    threads
        Cores to use. By default all.
    scheduler
        A Dask cluster for the parts of a very large matrix. The command also sends it each
        smaller matrix whole.
    seed
        The seed of every random choice.
    start
        Begin from this tree, and return none worse.

        It may be anything that `score` takes.
    certificate
        Write a proof for msadh check.

        Should that fail after the solve, it is a warning.
    progress
        Called with the phase, cost and bound as they change, from any thread.
    cover
        For cover-approx: fpt (the default), sat or matching.
    hitting_set
        For hitting-approx: search (the default), sat, greedy or matching.
    confidence
        For random-fpt: the chance of finding a tree that exists. By default 0.99.
    trials
        For random-fpt: the number of trials, in place of `confidence`.
    preprocess
        For the paper's methods: set the isolated characters aside first (Lemma 3).
    steps
        For the paper's methods: list and count the algorithm's steps. For a small matrix.
    key_added
        Under this key the tree goes into the obst of a TreeData. None keeps it out.

    Raises
    ------
    InputError
        The input or a setting cannot be used.
    RefusedError
        The method is not defined for this matrix, or would blow up on it.
    """
    options = fields_from(SolveOptions, locals(), start=None, certify=certificate is not None)
    from msadh.methods.dispatch import solve_instance

    clock = calls.start_clock(time_limit)
    check_settings(options)
    if calls.is_from_python():
        inputs = [matrix, priors, weights, start]
        check_destinations({"the certificate": certificate}, calls.paths_among(inputs))
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    if start is not None:
        options = replace(options, start=load_tree(start, instance, reading))
    search = calls.until_writing(clock, instance, ["certificate"] * options.certify)
    result = solve_instance(instance, options, within=search)
    with signals.finishing():
        if certificate is not None and calls.is_from_python():
            try:
                certify(result, certificate)
            except MsadhError as error:
                calls.warn(f"no certificate was written: {error}")
        calls.put_in_obst(matrix, result, key_added)
    return result


def certify(result: Result, path: PathLike) -> None:
    """Write the certificate, and warn if it falls short of the result."""
    from msadh.proofs.certificate import write_certificate

    if (bound := write_certificate(result, path)) < result.lower_bound:
        calls.tell([f"warning: {path} proves a lower bound of only {format_cost(bound)}"])
