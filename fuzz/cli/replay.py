"""`msadh-fuzz replay`."""

from pathlib import Path
from typing import Annotated

import typer

from msadh.cli.common import ExitCode, JsonOption, print_json, say
from msadh.errors import InputError

from ..extra import require_hypothesis
from . import options
from .run import choose_subjects
from .solver_flags import SolverFlags, make_solver, takes_solver


@takes_solver
def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A saved failure, or any matrix.")],
    patterns: options.Patterns = None,
    *,
    flags: SolverFlags,
    as_json: JsonOption = False,
) -> None:
    """Check one file against properties, or against a solver."""
    require_hypothesis()
    from .. import properties
    from ..campaigns.replay import replay_file
    from ..campaigns.workers import local_workers

    solver = make_solver(flags)
    subjects = choose_subjects(solver, patterns or []) if solver or patterns else None
    with local_workers(1) as pool:
        outcomes = pool.submit(replay_file, subjects or properties.of_matrices(), file).result()
    if not any(outcome.applied for outcome in outcomes.values()):
        raise InputError("nothing was checked: it meets no hypothesis, or is too large", str(file))
    results = [
        {
            "name": name,
            "status": "failed" if fault else "held" if applied else "not applicable",
            "message": str(fault) if fault else None,
        }
        for name, (applied, _, fault, *_) in outcomes.items()
    ]
    passed = not any(outcome.fault for outcome in outcomes.values())
    if as_json:
        print_json({"passed": passed, "properties": results})
    else:
        for result in results:
            say(": ".join(filter(None, result.values())))
    raise typer.Exit(ExitCode.DONE if passed else ExitCode.FAILED)
