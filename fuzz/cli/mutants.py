"""`msadh-fuzz mutants`."""

from contextlib import suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from fuzz.cli import options
from fuzz.extra import require_hypothesis
from msadh.cli.common import ExitCode, JsonOption, SeedOption, print_json, say
from msadh.formats.display import shorten

if TYPE_CHECKING:
    from fuzz.hunting import Verdict


def mutants(
    patterns: Annotated[
        list[str] | None,
        typer.Option(
            "--mutant",
            "-k",
            metavar="PATTERN",
            help="Only the mutants that match: a part of a name, a topic, or a glob. Repeatable.",
        ),
    ] = None,
    seconds: Annotated[
        float,
        typer.Option(
            metavar="S",
            callback=options.check_seconds,
            help="For each mutant: on the properties that should kill it, then again on all.",
        ),
    ] = 60.0,
    seed: SeedOption = 0,
    workers: options.WorkerCount = None,
    as_json: JsonOption = False,
) -> None:
    """Plant known bugs one at a time, and show what kills each."""
    require_hypothesis()
    from fuzz.hunting import hunt_all
    from fuzz.mutants import select
    from fuzz.workers import local_workers
    from msadh.cli.progress import Ticker

    chosen = select(patterns or [])
    verdicts: list[Verdict] = []
    with suppress(KeyboardInterrupt), local_workers(workers) as pool, Ticker("starting") as ticker:
        for verdict in hunt_all(chosen, pool, seed, seconds):
            verdicts.append(verdict)
            ticker.show(f"{len(verdicts)} of {len(chosen)} mutants")
            if not as_json:
                with ticker.paused():
                    say(_describe(verdict))
    killed = sum(verdict.status == "killed" for verdict in verdicts)
    stopped = "interrupted" if len(verdicts) < len(chosen) else None
    if as_json:
        details = [asdict(verdict) for verdict in sorted(verdicts, key=lambda v: v.name)]
        counts = {"killed": killed, "total": len(chosen)}
        print_json({**counts, "seed": seed, "stopped": stopped, "mutants": details})
    else:
        say(f"\nKilled {killed} of {len(chosen)} mutants{' (interrupted)' if stopped else ''}.")
    if killed < len(verdicts):
        raise typer.Exit(ExitCode.FAILED)
    raise typer.Exit(ExitCode.INTERRUPTED if stopped else ExitCode.DONE)


def _describe(verdict: "Verdict") -> str:
    status = verdict.status if verdict.status == "killed" else verdict.status.upper()
    lines = [f"{status} {verdict.name}: {verdict.description}"]
    if verdict.instance is not None:
        lines.append(f"by {verdict.property} on {shorten(verdict.instance, 300)}")
    return "\n    ".join([*lines, shorten(verdict.message, 300)])
