"""Fuzz a solver from Python."""

import math
import os
import secrets
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.scalars import takes_numpy_scalars

from .extra import require_hypothesis

if TYPE_CHECKING:
    from .campaigns.report import Report


@takes_numpy_scalars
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
) -> "Report":
    """Hold a solver's answers against an exact oracle, and shrink the first failure.

    Parameters
    ----------
    solver
        A function from an Instance to a cost, Newick text or a Result, which runs in a forked
        process; or a command with ``{}`` for a matrix file in the given `format`.
    ratio
        It claims a cost of at most this many times the optimum.
    timeout
        Seconds after which one call counts as a hang.
    unknowns, weights
        It takes such matrices.
    out
        The folder in which to save a failing matrix.
    heuristic
        It claims no ratio. The report gives its excess over the optimum, by size.
    """
    require_hypothesis()
    from msadh.engine.kernel_cache import compile_kernels

    from .campaigns import campaign, plans
    from .campaigns.workers import local_workers
    from .solvers import invocation
    from .solvers.solver import Solver

    if not (isinstance(solver, str) or callable(solver)):
        raise InputError("the solver must be a function or a command")
    if not 0 < seconds < math.inf or workers < 1:
        raise InputError("seconds must be a number above 0, and workers at least 1")
    with ExitStack() as stack:
        command = solver if isinstance(solver, str) else None
        function = (
            None if isinstance(solver, str) else stack.enter_context(invocation.bequeath(solver))
        )
        subject = Solver(
            command,
            function,
            ratio,
            format,
            timeout,
            unknowns,
            weights,
            max_taxa,
            max_characters,
            heuristic,
        )
        subject.validate()
        if subject.needs_kernels:
            compile_kernels()
        pool = stack.enter_context(local_workers(workers, forked=function is not None))
        plan = plans.RandomPlan(seconds, secrets.randbits(32) if seed is None else seed)
        return campaign.run_campaign([subject], plan, pool, None if out is None else Path(out))
