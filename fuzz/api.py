"""Fuzz a solver, or a file of claims, from Python."""

import math
import os
import secrets
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.keywords import public

from .extra import require_hypothesis

if TYPE_CHECKING:
    from .campaigns.judge import Subject
    from .campaigns.report import Report

_TEST_SECONDS = 10.0


@public
def fuzz_solver(
    solver: Callable[[Instance], object] | str,
    *,
    ratio: float = 1.0,
    seconds: float = 10.0,
    seed: int | None = None,
    timeout: float = 5.0,
    unknowns: bool = False,
    weights: bool = False,
    max_taxa: int = 8,
    max_characters: int | None = None,
    format: str = "csv",
    workers: int = 1,
    out: str | os.PathLike[str] | None = None,
    heuristic: bool = False,
    bound: Callable[[Instance], float] | str | None = None,
    keep_going: bool = False,
) -> "Report":
    """Hold a solver's answers against an exact oracle, search for its worst case, and shrink it.

    Parameters
    ----------
    solver
        A function from an Instance to any answer that `cost_of` takes, which runs in a forked
        process; or a command with ``{}`` for a matrix file in the given `format`.
    ratio
        It claims a cost of at most this many times the optimum.
    seconds, seed, workers
        The time budget; the seed, by default a fresh one; and the number of processes.
    timeout
        Seconds after which one call counts as a hang.
    unknowns, weights
        It takes such matrices.
    max_taxa, max_characters
        The most distinct rows, and non-zero columns, of a matrix.
    format
        Of a command's file: csv, bits, phylip, nexus or lineage.
    out
        The folder in which to save failures and worst cases, and to find them on the next run.
    heuristic
        It claims no ratio. The report gives its excess over the optimum, by size.
    bound
        It claims a cost of at most this function of the Instance, or this formula, such as
        ``"(1 + q) * opt"``.
    keep_going
        Go on after a failure.
    """
    require_hypothesis()
    from .solvers.invocation import bequeath
    from .solvers.solver import Solver

    if not (isinstance(solver, str) or callable(solver)):
        raise InputError("the solver must be a function or a command")
    if not (bound is None or isinstance(bound, str) or callable(bound)):
        raise InputError("the bound must be a function or a formula")
    with ExitStack() as stack:
        subject = Solver(
            solver if isinstance(solver, str) else None,
            None if isinstance(solver, str) else stack.enter_context(bequeath(solver)),
            ratio,
            format,
            timeout,
            unknowns,
            weights,
            max_taxa,
            max_characters,
            heuristic,
            stack.enter_context(bequeath(bound)) if callable(bound) else bound,
        )
        subject.validate()
        return _run([subject], seconds, seed, workers, out, keep_going, subject.needs_fork)


@public
def fuzz_claims(
    file: str | os.PathLike[str],
    *,
    only: Sequence[str] | str = (),
    seconds: float = 10.0,
    seed: int | None = None,
    workers: int = 1,
    out: str | os.PathLike[str] | None = None,
    keep_going: bool = False,
) -> "Report":
    """Test the claims of a file, as ``msadh-fuzz run FILE`` does.

    Parameters
    ----------
    only
        The claims to test: names, parts of names or globs. By default, all.
    seconds, seed, workers, out, keep_going
        As for `fuzz_solver`.
    """
    require_hypothesis()
    from .claims.files import load_claims

    claims = load_claims(file, [only] if isinstance(only, str) else only)
    return _run(claims, seconds, seed, workers, out, keep_going)


def run_as_test(file: str, name: str) -> None:
    """What pytest runs for a claim."""
    __tracebackhide__ = True
    try:
        seconds = float(os.environ.get("MSADH_FUZZ_SECONDS") or _TEST_SECONDS)
        seed = int(given) if (given := os.environ.get("MSADH_FUZZ_SEED")) else None
    except ValueError:
        raise InputError("MSADH_FUZZ_SECONDS and MSADH_FUZZ_SEED must be numbers") from None
    report = fuzz_claims(file, only=name, seconds=seconds, seed=seed, out="fuzz-failures")
    if report.stopped == "interrupted":
        raise KeyboardInterrupt
    if not report.passed:
        raise AssertionError(report)


def _run(
    subjects: "Sequence[Subject]",
    seconds: float,
    seed: int | None,
    workers: int,
    out: str | os.PathLike[str] | None,
    keep_going: bool,
    forked: bool = False,
) -> "Report":
    from msadh.engine.kernel_cache import compile_kernels

    from .campaigns.campaign import run_campaign
    from .campaigns.plans import RandomPlan
    from .campaigns.subjects import needs_kernels
    from .campaigns.workers import local_workers

    if not 0 < seconds < math.inf or workers < 1:
        raise InputError("seconds must be a number above 0, and workers at least 1")
    if needs_kernels(subjects):
        compile_kernels()
    with local_workers(workers, forked=forked) as pool:
        plan = RandomPlan(seconds, secrets.randbits(32) if seed is None else seed)
        folder = None if out is None else Path(out)
        return run_campaign(subjects, plan, pool, folder, keep_going=keep_going)
