"""The options that several commands share."""

import math
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from msadh.errors import InputError

if TYPE_CHECKING:
    from fuzz.solvers import Solver

DEFAULT_OUT = Path("fuzz-failures")


def check_seconds(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise typer.BadParameter("give a number of seconds above 0")
    return seconds


def _check_folder(folder: Path) -> Path:
    """It is made only when there is a failure to save, which is too late to learn of trouble."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not (nearest.is_dir() and (folder == DEFAULT_OUT or os.access(nearest, os.W_OK))):
        raise typer.BadParameter(f"{nearest} is not a folder that can be written to")
    return folder


Patterns = Annotated[
    list[str] | None,
    typer.Option(
        "--property",
        "-k",
        metavar="PATTERN",
        help="Only the properties that match: a name, a part of one, or a glob. Repeatable.",
    ),
]
WorkerCount = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, max=1024, help="[default: one for each core]"),
]
Out = Annotated[
    Path,
    typer.Option("--out", metavar="DIR", callback=_check_folder, help="Where failures are saved."),
]
Junit = Annotated[
    Path | None, typer.Option("--junit", metavar="FILE", help="Write a JUnit XML report.")
]
Command = Annotated[
    str | None,
    typer.Option(
        "--solver",
        metavar="'COMMAND {}'",
        help="Test this program. {} is a matrix file; it prints a cost or a Newick tree.",
    ),
]
Function = Annotated[
    str | None,
    typer.Option("--callable", metavar="MODULE:NAME", help="Test this function of an Instance."),
]
ClaimedRatio = Annotated[
    float | None,
    typer.Option("--ratio", metavar="R", help="The solver claims this ratio, not exactness."),
]
Format = Annotated[
    str | None,
    typer.Option("--solver-format", metavar="F", help="Of {}: csv (default), bits, phylip, nexus."),
]
Timeout = Annotated[
    float | None,
    typer.Option(
        "--timeout", metavar="S", help="One call's time to count as a hang.  [default: 5]"
    ),
]
Unknowns = Annotated[bool, typer.Option("--unknowns", help="The solver takes unknown entries.")]
Weighted = Annotated[bool, typer.Option("--weighted", help="The solver takes weights.")]
MaxTaxa = Annotated[
    int | None, typer.Option("--max-taxa", metavar="N", help="For the solver.  [default: 8]")
]
MaxCharacters = Annotated[
    int | None,
    typer.Option(
        "--max-characters", metavar="N", help="Non-zero columns for the solver.  [default: 8]"
    ),
]


def make_solver(command: str | None, function: str | None, **settings: Any) -> "Solver | None":
    """None stands for msadh itself."""
    from fuzz.solvers import Solver

    given = {name: v for name, v in settings.items() if v is not None and v is not False}
    if command is None and function is None:
        if given:
            raise InputError("the options that describe a solver need --solver or --callable")
        return None
    if command is not None and function is not None:
        raise InputError("give --solver or --callable, not both")
    solver = Solver(command, function, **given)
    solver.validate()
    return solver
