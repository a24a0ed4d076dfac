"""`msadh check`."""

from typing import Annotated

import typer

from msadh.cli.common import ExitCode, JsonOption, MatrixArgument, load_matrix, print_json, say
from msadh.cli.reading import Reading, reads_matrix


@reads_matrix
def check(
    matrix: MatrixArgument,
    certificate: Annotated[
        str, typer.Argument(metavar="CERTIFICATE", help="A file from solve --certificate.")
    ],
    *,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Check a certificate, with code that shares nothing with the solver.

    Give the same reading options as to solve, such as --priors. A false claim exits 1, and a
    file that is not a certificate exits 2.
    """
    from msadh.proofs.certificate import check_certificate

    instance = load_matrix(matrix, reading)
    verdict = check_certificate(instance, certificate)
    if as_json:
        proved = "optimal" if verdict.is_optimal else "feasible"
        report = {
            "status": proved if verdict.is_valid else "refuted",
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
        raise typer.Exit(ExitCode.FAILED)
