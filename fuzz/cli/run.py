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

from ..extra import require_hypothesis
from . import options
from .solver_flags import SolverFlags, make_solver, takes_solver

if TYPE_CHECKING:
    from ..campaigns.judge import Subject
    from ..campaigns.plans import Plan
    from ..campaigns.report import Report
    from ..campaigns.workers import Workers
    from ..solvers.solver import Solver

DEFAULT_SECONDS = 60.0
_KERNEL_TOPICS = ("engine", "certificates", "exact.auto", "large", "metamorphic")


@takes_solver
def run(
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
    out: options.Out = options.DEFAULT_OUT,
    junit: options.Junit = None,
    *,
    flags: SolverFlags,
    as_json: JsonOption = False,
) -> None:
    """Run a campaign, and shrink and save whatever fails."""
    require_hypothesis()
    from ..campaigns.junit import to_xml
    from ..campaigns.plans import RandomPlan, Sweep
    from ..campaigns.workers import cluster_workers, local_workers

    check_destinations({"--junit": junit})
    solver = make_solver(flags)
    sweep = None if exhaustive is None else Sweep(exhaustive, seconds, spare_dear=not patterns)
    subjects = choose_subjects(solver, patterns or [], exhaustive)
    seed = secrets.randbits(32) if seed is None else seed
    if not (sweep or scheduler):
        await_kernels(subjects)
    with (
        local_workers(workers) if scheduler is None else cluster_workers(scheduler, workers) as pool
    ):
        scope = f"every instance up to dimension {exhaustive}" if sweep else f"seed {seed}"
        warn(f"Fuzzing with {scope}; properties: {len(subjects)}, workers: {pool.count()}.")
        report = watch(subjects, sweep or RandomPlan(seconds or DEFAULT_SECONDS, seed), pool, out)
    if junit:
        write_atomically(junit, to_xml(report.to_cases()))
    print_json(report.to_json()) if as_json else say(str(report))
    raise typer.Exit(exit_code(report))


def choose_subjects(
    solver: "Solver | None", patterns: Sequence[str], dimension: int | None = None
) -> "list[Subject]":
    from .. import properties
    from ..cases.kinds import MATRIX

    if solver:
        if patterns:
            raise InputError("--property chooses among msadh's own properties, not a solver's")
        return [solver]
    chosen = properties.select(patterns)
    if dimension:
        chosen = [p for p in chosen if p.kind is MATRIX and (patterns or 0 < p.sweep <= dimension)]
        if not chosen:
            raise InputError("none of these properties takes a plain matrix, as a sweep needs")
    return [found.name for found in chosen]


def await_kernels(subjects: "Sequence[Subject]") -> None:
    """On a fresh machine, compiling would otherwise use up a short campaign's whole budget."""
    if any(
        s.startswith(_KERNEL_TOPICS) if isinstance(s, str) else s.needs_kernels for s in subjects
    ):
        from msadh.cli.progress import Ticker
        from msadh.engine.kernel_cache import compile_kernels
        from msadh.runtime.compiler import PHASE

        with Ticker(PHASE):
            compile_kernels()


def watch(subjects: "Sequence[Subject]", plan: "Plan", workers: "Workers", out: Path) -> "Report":
    """Run a campaign, showing its progress on standard error."""
    from msadh.cli.progress import Ticker

    from ..campaigns.campaign import run_campaign

    with Ticker("starting") as ticker:

        def show(share: float, report: "Report") -> None:
            ticker.show(f"{share:4.0%}  {report.num_checks:,} checks  {report.num_failed} failed")

        return run_campaign(subjects, plan, workers, out, show)


def exit_code(report: "Report") -> ExitCode:
    if report.stopped == "interrupted" and not report.num_failed:
        return ExitCode.INTERRUPTED
    return ExitCode.DONE if report.passed else ExitCode.FAILED
