"""`msadh_fuzz.gate`."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import fields
from pathlib import Path
from typing import Any

from msadh.engine.kernel_cache import compile_kernels
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.scalars import takes_numpy_scalars

from ..campaigns.campaign import run_campaign
from ..campaigns.plans import RandomPlan
from ..campaigns.report import Report
from ..campaigns.subjects import needs_kernels
from ..campaigns.workers import local_workers
from ..solvers.invocation import bequeath
from ..solvers.solver import Solver
from .candidates import choose_candidate
from .report import GateReport
from .run import Gate
from .settings import GateSettings

PathLike = str | os.PathLike[str]
_SOLVER_OPTIONS = {field.name for field in fields(Solver)} - {"command", "function"}


@takes_numpy_scalars
def gate(
    corpus: PathLike | None = None,
    *,
    solver: Callable[[Instance], object] | str | None = None,
    name: str | None = None,
    claims: PathLike | None = None,
    only: Sequence[str] | str = (),
    baseline: PathLike | None = None,
    update: bool = False,
    seconds: float | None = None,
    seed: int | None = None,
    keep_going: bool = False,
    time_limit: float | None = None,
    workers: int = 1,
    out: PathLike | None = None,
    junit: PathLike | None = None,
    markdown: PathLike | None = None,
    **solver_options: Any,
) -> GateReport:
    """Replay a corpus against its baseline, then run a short seeded campaign.

    It tests a solver, a file of claims, or with neither, msadh itself.

    Parameters
    ----------
    corpus
        A folder of matrices. By default msadh's own, or none for claims.
    solver, **solver_options
        As for `fuzz_solver`: `ratio`, `bound`, `heuristic`, `format`, `timeout`, `unknowns`,
        `weights`, `max_taxa` and `max_characters`. Claims take `timeout` too.
    name
        The solver's name in a baseline that holds several.
    claims, only
        A file of claims, and patterns for those of its claims, or of msadh's properties, to test.
    baseline
        By default, baseline.json in the corpus.
    update
        Write this run's results into the baseline, unless it found a fault.
    seconds, seed, keep_going
        The campaign's budget, by default 30, or 0 with `update`; its seed, by default 0; and
        whether it goes on after a failure.
    time_limit
        Seconds to prove one optimum; 120 by default.
    workers
        The number of processes.
    out, junit, markdown
        A folder for failures and their figures, a JUnit XML file, and a Markdown summary.

    Returns
    -------
    GateReport
        The text of the report, with `passed`, `to_json()`, `to_junit()` and `to_markdown()`.

    Raises
    ------
    InputError
        A file cannot be used, or an option could not be obeyed.
    """
    if strange := solver_options.keys() - _SOLVER_OPTIONS:
        raise InputError(f"gate() has no keyword {min(strange)!r}")
    if solver is None and (idle := solver_options.keys() - ({"timeout"} if claims else set())):
        raise InputError(f"{min(idle)} describes a solver, and none was given")
    if workers < 1:
        raise InputError("workers must be at least 1")
    with ExitStack() as stack:
        subject = None if solver is None else _describe(solver, solver_options, stack)
        patterns = [only] if isinstance(only, str) else only
        candidate = choose_candidate(subject, name, claims, patterns, solver_options.get("timeout"))
        paths = {
            "corpus": corpus,
            "baseline": baseline,
            "out": out,
            "junit": junit,
            "markdown": markdown,
        }
        settings = GateSettings(
            candidate,
            update=update,
            seconds=seconds,
            seed=seed,
            keep_going=keep_going,
            time_limit=time_limit,
            **{key: None if path is None else Path(path) for key, path in paths.items()},
        )
        run, is_forked = Gate(settings), bool(subject and subject.needs_fork)
        pool = stack.enter_context(local_workers(workers, forked=is_forked))

        def campaign(seconds: float, seed: int) -> Report:
            if needs_kernels(candidate.subjects):
                compile_kernels()
            plan = RandomPlan(seconds, seed)
            return run_campaign(candidate.subjects, plan, pool, settings.out, keep_going=keep_going)

        return run.run(pool, campaign)


def _describe(solver: object, options: dict[str, Any], stack: ExitStack) -> Solver:
    if not (isinstance(solver, str) or callable(solver)):
        raise InputError("the solver must be a function or a command")
    given: dict[str, Any] = options | {"command" if isinstance(solver, str) else "function": solver}
    inherited: dict[str, Any] = {
        key: stack.enter_context(bequeath(value)) for key, value in given.items() if callable(value)
    }
    described = Solver(**given | inherited)
    described.validate()
    return described
