"""The options that several commands share."""

import math
import os
from pathlib import Path
from typing import Annotated

import typer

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
    typer.Option(
        "--out",
        metavar="DIR",
        callback=_check_folder,
        help="Where failures and worst cases are saved, and found again.",
    ),
]
Claims = Annotated[
    Path | None,
    typer.Argument(metavar="[CLAIMS.py]", help="A file of your own claims.  [default: msadh's]"),
]
KeepGoing = Annotated[
    bool,
    typer.Option(
        "--keep-going",
        help="Go on after a failure: count the failing cases, and shrink one of each sort.",
    ),
]
Junit = Annotated[
    Path | None, typer.Option("--junit", metavar="FILE", help="Write a JUnit XML report.")
]
