"""`msadh check-proof`."""

from typing import Annotated

import typer

import msadh
from msadh.cli.common import JsonOption, MatrixArgument, check_one_standard_input
from msadh.cli.flags import flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.proof import conclude
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched


@reads_matrix
@flags_of(msadh.check_proof, "settings")
def check_proof(
    matrix: MatrixArgument,
    dimacs: Annotated[str, typer.Argument(metavar="DIMACS", help="A formula from msadh proof.")],
    drup: Annotated[
        str, typer.Argument(metavar="DRUP", help="Its refutation, by any solver: text or binary.")
    ],
    *,
    settings: Keywords,
    as_json: JsonOption = False,
    reading: Keywords,
) -> None:
    """Check a DRUP or DRAT proof against a formula rebuilt from the matrix.

    No solver is used. Exits 1 if the proof is false, and 3 if time runs out.
    """
    check_one_standard_input([matrix, dimacs, drup, reading.get("priors"), reading.get("weights")])
    conclude(*watched(msadh.check_proof, matrix, dimacs, drup, **settings, **reading), as_json)
