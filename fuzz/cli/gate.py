"""`msadh-fuzz gate`."""

from pathlib import Path
from typing import Annotated

import typer

from msadh.cli.common import ExitCode, JsonOption, SeedOption, print_json, say
from msadh.errors import InputError
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import write_atomically

from ..extra import require_hypothesis
from . import options
from .run import await_kernels, choose_subjects, exit_code, watch
from .solver_flags import SolverFlags, make_solver, takes_solver


@takes_solver
def gate(
    corpus: Annotated[
        Path | None,
        typer.Argument(metavar="[CORPUS]", help="A folder of matrices.  [default: msadh's own]"),
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="[default: baseline.json in the corpus]")
    ] = None,
    update: Annotated[
        bool, typer.Option("--update", help="Rewrite the baseline, and run no campaign.")
    ] = False,
    seconds: Annotated[
        float, typer.Option(metavar="S", min=0, help="The campaign's time budget; 0 for none.")
    ] = 30.0,
    seed: SeedOption = 0,
    time_limit: Annotated[
        float,
        typer.Option(metavar="S", callback=options.check_seconds, help="To prove one optimum."),
    ] = 120.0,
    workers: options.WorkerCount = None,
    out: options.Out = options.DEFAULT_OUT,
    junit: options.Junit = None,
    *,
    flags: SolverFlags,
    as_json: JsonOption = False,
) -> None:
    """Replay a corpus against its baseline, then run a short seeded campaign."""
    require_hypothesis()
    from msadh.cli.progress import Ticker

    from ..campaigns.plans import RandomPlan
    from ..campaigns.workers import local_workers
    from ..gate.run import Gate

    options.check_seconds(seconds or None)
    solver = make_solver(flags)
    if update and solver and not (corpus or baseline):
        raise InputError("name a --baseline file of your own for the solver's costs")
    run = Gate(corpus, baseline, solver, update)
    check_destinations({"--junit": junit, "the baseline": run.baseline if update else None})
    with local_workers(workers) as pool:
        with Ticker("replaying the corpus") as ticker:
            for done, total in run.replay(pool, time_limit):
                ticker.show(f"replayed {done} of {total} matrices")
        if update:
            run.update_baseline()
        elif seconds:
            subjects = choose_subjects(solver, [])
            await_kernels(subjects)
            run.campaign = watch(subjects, RandomPlan(seconds, seed), pool, out)
    if junit:
        write_atomically(junit, run.to_junit())
    print_json(run.to_json()) if as_json else say(str(run))
    if not run.corpus_passed:
        raise typer.Exit(ExitCode.FAILED)
    raise typer.Exit(exit_code(run.campaign) if run.campaign else ExitCode.DONE)
