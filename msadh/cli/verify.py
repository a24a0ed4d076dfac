"""`msadh verify`."""

import typer

import msadh
from msadh.cli.common import ExitCode, JsonOption, MatrixArgument, print_json, say
from msadh.cli.flags import flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched


@reads_matrix
@flags_of(msadh.verify, "settings")
def verify(
    matrix: MatrixArgument, *, settings: Keywords, as_json: JsonOption = False, reading: Keywords
) -> None:
    """Hold every method and claim against the oracles.

    Each one held, was violated, does not apply to this matrix, or was skipped. A skip is not a
    pass. Exits 1 on a violation.
    """
    from msadh.claims import Outcome

    verification, how_read = watched(msadh.verify, matrix, **settings, **reading)
    if as_json:
        print_json(verification.to_dict() | how_read)
    else:
        say(verification.summary())
    if verification.counts[Outcome.VIOLATED]:
        raise typer.Exit(ExitCode.FAILED)
    if verification.stopped:
        raise typer.Exit(ExitCode.INTERRUPTED)
