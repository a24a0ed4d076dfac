"""`msadh-fuzz run`."""

import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from msadh.cli.common import ExitCode, JsonOption, SchedulerOption, print_json, say, warn
from msadh.errors import InputError
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import write_atomically
from msadh.runtime.signals import finishing
from msadh.text.display import list_some

from ..extra import require_hypothesis
from . import options
from .solver_flags import SolverFlags, make_solver, takes_solver

if TYPE_CHECKING:
    from ..campaigns.judge import Subject
    from ..campaigns.plans import Plan
    from ..campaigns.report import Report
    from ..campaigns.sweep import Scope
    from ..campaigns.tally import Tally
    from ..campaigns.workers import Workers
    from ..solvers.solver import Solver

DEFAULT_SECONDS = 60.0
_SWEEP_FLAGS = "unknowns", "weights", "max_taxa", "max_characters"


@takes_solver
def run(
    claims: options.Claims = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            callback=options.check_seconds,
            help="The time budget.  [default: 60; none for a sweep]",
        ),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="[default: a fresh one, printed]")
    ] = None,
    patterns: options.Patterns = None,
    workers: options.WorkerCount = None,
    scheduler: SchedulerOption = None,
    exhaustive: Annotated[
        int | None, typer.Option(metavar="M", help="Sweep every instance up to this dimension.")
    ] = None,
    orders: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=1_000_000,
            help="The sweep tries up to N orders of the rows.  [default: as many as are cheap]",
        ),
    ] = None,
    keep_going: options.KeepGoing = False,
    out: options.Out = options.DEFAULT_OUT,
    junit: options.Junit = None,
    *,
    flags: SolverFlags,
    as_json: JsonOption = False,
) -> None:
    """Test claims, a solver or msadh itself: search for worst cases, and shrink what fails."""
    require_hypothesis()
    from ..campaigns.junit import to_xml
    from ..campaigns.plans import RandomPlan
    from ..campaigns.sweep import Sweep
    from ..campaigns.workers import cluster_workers, local_workers

    check_destinations({"--junit": junit})
    free = ["timeout"] * bool(claims) + [*_SWEEP_FLAGS] * (exhaustive is not None)
    subjects = choose_subjects(
        make_solver(flags, free), patterns or [], claims, flags.get("timeout")
    )
    scope = None
    if exhaustive is not None:
        subjects = _sweepable(subjects, exhaustive, is_chosen=bool(patterns or claims))
        scope = _scope(exhaustive, subjects, flags, orders, seed)
    elif orders:
        raise InputError("--orders needs --exhaustive")
    elif not scheduler:
        await_kernels(subjects)
    seed = secrets.randbits(32) if seed is None else seed
    with (
        local_workers(workers) if scheduler is None else cluster_workers(scheduler, workers) as pool
    ):
        said = f"every instance up to dimension {exhaustive}" if scope else f"seed {seed}"
        warn(f"Fuzzing with {said}; properties: {len(subjects)}, workers: {pool.count()}.")
        plan: Plan = RandomPlan(seconds or DEFAULT_SECONDS, seed)
        if scope:
            plan = Sweep(
                scope, seconds, spare_dear=not (patterns or scope.unknowns or scope.weights)
            )
        report = watch(subjects, plan, pool, out, keep_going=keep_going)
    with finishing():
        if junit:
            write_atomically(junit, to_xml(report.to_cases()))
        print_json(report.to_json()) if as_json else say(str(report))
    raise typer.Exit(exit_code(report))


def choose_subjects(
    solver: "Solver | None",
    patterns: Sequence[str],
    claims: Path | None = None,
    timeout: float | None = None,
) -> "list[Subject]":
    from ..campaigns import subjects

    return subjects.choose_subjects(solver, patterns, claims, timeout)


def _sweepable(subjects: "list[Subject]", dimension: int, is_chosen: bool) -> "list[Subject]":
    """Unless they were chosen, ours run only if they are meant for a sweep."""
    from ..campaigns.judge import resolve
    from ..campaigns.subjects import takes_matrices

    kept = [subject for subject in subjects if takes_matrices(subject)]
    if not is_chosen:
        return [subject for subject in kept if 0 < resolve(subject).sweep <= max(dimension, 1)]
    if kept and (others := [resolve(one).name for one in subjects if one not in kept]):
        warn(f"The sweep leaves out what takes no plain matrix: {list_some(others)}.")
    return kept


def _scope(
    dimension: int,
    subjects: "list[Subject]",
    flags: SolverFlags,
    orders: int | None,
    seed: int | None,
) -> "Scope":
    from ..campaigns.subjects import fit_sweep
    from ..campaigns.sweep import Scope

    if flags.get("max_characters", dimension) < dimension:
        raise InputError("the sweep's dimension is its number of characters: lower --exhaustive")
    has_weights = "weights" in flags or any(getattr(one, "is_weighted", False) for one in subjects)
    asked = Scope(
        dimension, flags.get("max_taxa"), "unknowns" in flags, has_weights, seed=seed or 0
    )
    scope = fit_sweep(asked, subjects, orders)
    if seed is not None and not scope.has_random_orders:
        raise InputError("this sweep draws nothing at random, so --seed would change nothing")
    return scope


def await_kernels(subjects: "Sequence[Subject]") -> None:
    """On a fresh machine, compiling would otherwise use up a short campaign's whole budget."""
    from ..campaigns.subjects import needs_kernels

    if needs_kernels(subjects):
        from msadh.cli.progress import Ticker
        from msadh.engine.kernel_cache import compile_kernels
        from msadh.runtime.compiler import PHASE

        with Ticker(PHASE):
            compile_kernels()


def watch(
    subjects: "Sequence[Subject]",
    plan: "Plan",
    workers: "Workers",
    out: Path,
    *,
    keep_going: bool = False,
) -> "Report":
    """Run a campaign, showing its progress on standard error."""
    from msadh.cli.progress import Ticker

    from ..campaigns.campaign import run_campaign

    with Ticker("starting") as ticker:

        def show(share: float, tallies: "Sequence[Tally]") -> None:
            checks, failed = sum(t.tried for t in tallies), sum(t.has_failed for t in tallies)
            ticker.show(f"{share:4.0%}  {checks:,} checks  {failed} failed")

        return run_campaign(subjects, plan, workers, out, show, keep_going=keep_going)


def exit_code(report: "Report") -> ExitCode:
    if report.stopped == "interrupted" and not report.num_failed:
        return ExitCode.INTERRUPTED
    return ExitCode.DONE if report.passed else ExitCode.FAILED
