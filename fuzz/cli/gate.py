"""`msadh-fuzz gate`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from msadh.cli.common import ExitCode, JsonOption, print_json, say
from msadh.errors import InputError
from msadh.runtime import signals

from ..extra import require_hypothesis
from . import options
from .run import await_kernels, watch
from .solver_flags import SolverFlags, make_solver, takes_solver

if TYPE_CHECKING:
    from ..campaigns.report import Report


@takes_solver
def gate(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[CORPUS] [CLAIMS.py]",
            help="A folder of matrices, a file of your own claims, or both.  [default: msadh's]",
        ),
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="[default: baseline.json in the corpus]")
    ] = None,
    update: Annotated[
        bool,
        typer.Option("--update", help="Write the results into the baseline, if none is a fault."),
    ] = False,
    names: Annotated[
        list[str] | None,
        typer.Option("--name", metavar="NAME", help="The solver's name in a baseline of several."),
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            min=0,
            help="The campaign's budget; 0 for none.  [default: 30; 0 to update]",
        ),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="The campaign's seed.  [default: 0]")
    ] = None,
    patterns: options.Patterns = None,
    keep_going: options.KeepGoing = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="To prove one optimum.  [default: 120]")
    ] = None,
    workers: options.WorkerCount = None,
    out: options.Out = options.DEFAULT_OUT,
    junit: options.Junit = None,
    markdown: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a Markdown summary, for a CI page.")
    ] = None,
    *,
    flags: SolverFlags,
    as_json: JsonOption = False,
) -> None:
    """Replay a corpus against its baseline, then run a short seeded campaign."""
    require_hypothesis()
    from msadh.cli.progress import Ticker

    from ..campaigns.plans import RandomPlan
    from ..campaigns.workers import local_workers
    from ..gating.candidates import choose_candidate
    from ..gating.run import Gate
    from ..gating.settings import GateSettings

    corpus, claims = _sort_paths(paths or [])
    name = names[0] if names else None
    if len(names or ()) > 1:
        raise InputError("a run gates one solver: run it once for each --name, on one baseline")
    solver = make_solver(flags, ["timeout"] * bool(claims))
    candidate = choose_candidate(solver, name, claims, patterns or [], flags.get("timeout"))
    run = Gate(
        GateSettings(
            candidate,
            corpus,
            baseline,
            update,
            seconds,
            seed,
            keep_going,
            time_limit,
            out,
            junit,
            markdown,
        )
    )
    with local_workers(workers) as pool, Ticker("replaying the corpus") as ticker:

        def campaign(seconds: float, seed: int) -> "Report":
            with ticker.paused():
                await_kernels(candidate.subjects)
                plan = RandomPlan(seconds, seed)
                return watch(candidate.subjects, plan, pool, out, keep_going=keep_going)

        report = run.run(pool, campaign, ticker.show)
    with signals.finishing():
        print_json(report.to_json()) if as_json else say(str(report))
    if run.outcome.stopped == "interrupted" and not run.outcome.has_failures:
        raise typer.Exit(ExitCode.INTERRUPTED)
    raise typer.Exit(ExitCode.DONE if report.passed else ExitCode.FAILED)


def _sort_paths(paths: Sequence[Path]) -> tuple[Path | None, Path | None]:
    files = [path for path in paths if path.suffix == ".py" and not path.is_dir()]
    folders = [path for path in paths if path not in files]
    if len(folders) > 1 or len(files) > 1:
        raise InputError("give at most one folder of matrices and one .py file of claims")
    return next(iter(folders), None), next(iter(files), None)
