"""`msadh check-proof`."""

from typing import Annotated

import typer

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    TimeLimitOption,
    check_one_standard_input,
    load_matrix,
    print_json,
    say,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.methods.options import DEFAULT_TIME_LIMIT
from msadh.runtime.deadline import Deadline
from msadh.writers.display import format_cost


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
    from msadh_oracles.rup import Rejected

    deadline = Deadline(time_limit)
    check_one_standard_input([matrix, dimacs, drup, reading.get("priors"), reading.get("weights")])
    instance = load_matrix(matrix, reading)
    problem = minimum = None
    try:
        problem, minimum = sat_proofs.check_proof(instance, dimacs, drup, deadline)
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
