"""`msadh check`."""

import math
from typing import Annotated

import typer

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    TimeLimitOption,
    print_json,
    say,
    with_notes_shown,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.runtime.deadline import Deadline


@reads_matrix
def check(
    matrix: MatrixArgument,
    certificate: Annotated[
        str, typer.Argument(metavar="CERTIFICATE", help="A file from solve --certificate.")
    ],
    *,
    time_limit: TimeLimitOption = math.inf,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Check a certificate, with code that shares nothing with the solver.

    Give the same reading options as to solve, such as --priors. A false claim exits 1, a file
    that is not a certificate exits 2, and a check that cannot end in time exits 3.
    """
    from msadh.cli.progress import Ticker
    from msadh.proofs.certificate import StoredCertificate
    from msadh.readers.former import read_as_stored

    deadline, stored = Deadline(time_limit), StoredCertificate(certificate)
    instance = with_notes_shown(read_as_stored(matrix, stored.is_for, **reading))
    with Ticker("checking") as ticker:

        def show(share: float, seconds: float) -> None:
            ticker.show(f"checking: {share:.0%} done, of at least {math.ceil(seconds):,} s")

        verdict = stored.check(instance, deadline, show)
    if as_json:
        proved = "optimal" if verdict.is_optimal else "feasible"
        report = {
            "status": proved if verdict else "unknown" if verdict.stopped else "refuted",
            "valid": verdict.is_valid,
            "cost": verdict.cost,
            "lower_bound": verdict.lower_bound,
            "failure": verdict.failure,
            "recomputed_blocks": verdict.recomputed_blocks,
            "notes": list(instance.notes),
        }
        print_json(report)
    else:
        say(str(verdict))
        if count := verdict.recomputed_blocks:
            blocks = "1 block" if count == 1 else f"{count} blocks"
            say(f"The checker recomputed {blocks} by the subset recurrence.")
    if not verdict.is_valid:
        raise typer.Exit(ExitCode.NOT_OPTIMAL if verdict.stopped else ExitCode.FAILED)
