"""`msadh-fuzz mutants`."""

from contextlib import suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from msadh.cli.common import ExitCode, JsonOption, SeedOption, print_json, say
from msadh.text.display import shorten

from ..extra import require_hypothesis
from . import options
from .run import await_kernels

if TYPE_CHECKING:
    from ..mutants.hunt import Fate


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
            help="Processor time for each: on the properties that should kill it, then on all.",
        ),
    ] = 60.0,
    unaimed: Annotated[
        bool, typer.Option("--unaimed", help="Give each a campaign on all properties at once.")
    ] = False,
    seed: SeedOption = 0,
    workers: options.WorkerCount = None,
    as_json: JsonOption = False,
) -> None:
    """Plant known bugs one at a time, and show what kills each."""
    require_hypothesis()
    from msadh.cli.progress import Ticker

    from .. import properties
    from ..campaigns.workers import local_workers
    from ..mutants.hunt import hunt_all
    from ..mutants.planted import select

    chosen = select(patterns or [])
    await_kernels(
        [found.name for found in properties.select([m.suspects for m in chosen] * (not unaimed))]
    )
    fates: list[Fate] = []
    with suppress(KeyboardInterrupt), local_workers(workers) as pool, Ticker("starting") as ticker:
        for fate in hunt_all(chosen, pool, seed, seconds, not unaimed):
            fates.append(fate)
            ticker.show(f"{len(fates)} of {len(chosen)} mutants")
            if not as_json:
                with ticker.paused():
                    say(_describe(fate))
    killed = sum(fate.status == "killed" for fate in fates)
    stopped = "interrupted" if len(fates) < len(chosen) else None
    if as_json:
        details = [asdict(fate) for fate in sorted(fates, key=lambda v: v.name)]
        counts = {"killed": killed, "total": len(chosen)}
        print_json({**counts, "seed": seed, "stopped": stopped, "mutants": details})
    else:
        say(f"\nKilled {killed} of {len(chosen)} mutants{' (interrupted)' if stopped else ''}.")
    if killed < len(fates):
        raise typer.Exit(ExitCode.FAILED)
    raise typer.Exit(ExitCode.INTERRUPTED if stopped else ExitCode.DONE)


def _describe(fate: "Fate") -> str:
    status = fate.status if fate.status == "killed" else fate.status.upper()
    lines = [f"{status} {fate.name}: {fate.description}"]
    if fate.instance is not None:
        lines.append(f"by {fate.property} on {shorten(fate.instance, 300)}")
    return "\n    ".join([*lines, shorten(fate.message, 300)])
