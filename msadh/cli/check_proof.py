"""`msadh check-proof`."""

from typing import Annotated

import typer

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    TimeLimitOption,
    check_one_standard_input,
    print_json,
    say,
    with_notes_shown,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.methods.options import DEFAULT_TIME_LIMIT
from msadh.runtime.deadline import Deadline
from msadh.text.display import format_cost


@reads_matrix
def check_proof(
    matrix: MatrixArgument,
    dimacs: Annotated[str, typer.Argument(metavar="DIMACS", help="A formula from msadh proof.")],
    drup: Annotated[str, typer.Argument(metavar="DRUP", help="Its refutation, by any solver.")],
    *,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Check a DRUP proof against a formula rebuilt from the matrix.

    No solver is used. Exits 1 if the proof is false, and 3 if time runs out.
    """
    from msadh.proofs import sat_proofs
    from msadh.readers.former import read_as_stored
    from msadh_oracles.rup import Rejected

    deadline = Deadline(time_limit)
    check_one_standard_input([matrix, dimacs, drup, reading.get("priors"), reading.get("weights")])
    stored = sat_proofs.StoredProof(dimacs, drup, deadline)
    instance = with_notes_shown(read_as_stored(matrix, stored.is_for, **reading))
    problem = minimum = None
    try:
        problem, minimum = stored.check(instance)
        status, code = "proved", ExitCode.DONE
        message = "proved: " + sat_proofs.SUBJECTS[problem].format(format_cost(minimum))
    except Rejected as reason:
        status, code, message = "rejected", ExitCode.FAILED, f"rejected: {reason}"
    except TimeoutError:
        status, code, message = "unknown", ExitCode.NOT_OPTIMAL, "not checked within the time limit"
    if as_json:
        print_json({"status": status, "problem": problem, "minimum": minimum, "message": message})
    else:
        say(message)
    raise typer.Exit(code)
