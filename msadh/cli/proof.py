"""`msadh proof`."""

from typing import Annotated, Literal

import typer

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    TimeLimitOption,
    load_matrix,
    print_json,
    say,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.methods.options import DEFAULT_TIME_LIMIT
from msadh.runtime.deadline import Deadline
from msadh.text.display import format_cost


@reads_matrix
def proof(
    matrix: MatrixArgument,
    *,
    dimacs: Annotated[str, typer.Option(metavar="FILE", help="Write the formula here.")],
    drup: Annotated[str, typer.Option(metavar="FILE", help="Write its refutation here.")],
    problem: Annotated[
        Literal["tree", "cover", "hitting-set"],
        typer.Option(
            help="What to minimise: the tree's cost, a vertex cover of the conflict graph, or a "
            "hitting set of the taxa's parents."
        ),
    ] = "tree",
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Prove a small matrix's minimum with SAT, as DIMACS and DRUP.

    The formula says that something cheaper exists, and the proof refutes it. Any DRUP checker
    accepts the pair, and check-proof also ties it to the matrix. Exits 3 if time runs out.
    """
    from msadh.proofs.sat_proofs import SUBJECTS, write_proof
    from msadh.runtime.destinations import check_destinations

    deadline = Deadline(time_limit)
    inputs = [matrix, reading.get("priors"), reading.get("weights")]
    check_destinations({"--dimacs": dimacs, "--drup": drup}, inputs)
    instance = load_matrix(matrix, reading)
    try:
        minimum = write_proof(instance, problem, dimacs, drup, deadline).value
        message = "proved: " + SUBJECTS[problem].format(format_cost(minimum))
    except TimeoutError:
        minimum, message = None, "no proof within the time limit; nothing was written"
    if as_json:
        status = "unknown" if minimum is None else "proved"
        print_json({"status": status, "problem": problem, "minimum": minimum, "message": message})
    else:
        say(message)
    if minimum is None:
        raise typer.Exit(ExitCode.NOT_OPTIMAL)
