"""`msadh check`."""

from typing import Annotated

import typer

import msadh
from msadh.cli.common import ExitCode, JsonOption, MatrixArgument, print_json, say
from msadh.cli.flags import flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched


@reads_matrix
@flags_of(msadh.check, "settings")
def check(
    matrix: MatrixArgument,
    certificate: Annotated[
        str, typer.Argument(metavar="CERTIFICATE", help="A file from solve --certificate.")
    ],
    *,
    settings: Keywords,
    as_json: JsonOption = False,
    reading: Keywords,
) -> None:
    """Check a certificate, with code that shares nothing with the solver.

    Give the same reading options as to solve, such as --priors. A false claim exits 1, a file
    that is not a certificate exits 2, and a check that does not end exits 3.
    """
    verdict, how_read = watched(msadh.check, matrix, certificate, **settings, **reading)
    if as_json:
        print_json(verdict.to_dict() | how_read)
    else:
        say(str(verdict))
        if count := verdict.recomputed_blocks:
            blocks = "1 block" if count == 1 else f"{count} blocks"
            say(f"The checker recomputed {blocks} by the subset recurrence.")
        if verdict and verdict.checker == "lean":
            say("Verified by the checker that is proved sound in Lean.")
    if not verdict.is_valid:
        raise typer.Exit(ExitCode.NOT_OPTIMAL if verdict.stopped else ExitCode.FAILED)
