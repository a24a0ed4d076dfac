"""`msadh proof`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import msadh
from msadh.cli.common import ExitCode, JsonOption, MatrixArgument, print_json, say
from msadh.cli.flags import flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched

if TYPE_CHECKING:
    from msadh.proofs.sat_report import ProofReport


@reads_matrix
@flags_of(msadh.proof, "settings")
def proof(
    matrix: MatrixArgument,
    *,
    dimacs: Annotated[str, typer.Option(metavar="FILE", help="Write the formula here.")],
    drup: Annotated[str, typer.Option(metavar="FILE", help="Write its refutation here.")],
    settings: Keywords,
    as_json: JsonOption = False,
    reading: Keywords,
) -> None:
    """Prove a small matrix's minimum with SAT, as DIMACS and DRUP.

    The formula says that something cheaper exists, and is written first. The proof refutes it,
    and is checked before it is written. Any DRUP checker accepts the pair, and check-proof also
    ties it to the matrix. Exits 3 if time runs out; solve --certificate reaches much further.
    """
    conclude(*watched(msadh.proof, matrix, dimacs, drup, **settings, **reading), as_json)


def conclude(report: "ProofReport", how_read: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print_json(report.to_dict() | how_read)
    else:
        say(report.message)
    if report.stopped == "interrupted":
        raise typer.Exit(ExitCode.INTERRUPTED)
    if not report:
        raise typer.Exit(ExitCode.NOT_OPTIMAL if report.stopped else ExitCode.FAILED)
