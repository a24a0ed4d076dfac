"""`msadh export`."""

from typing import Annotated

import typer

import msadh
from msadh.cli.common import JsonOption, MatrixArgument, print_json, say, warn
from msadh.cli.flags import Spelling, flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched
from msadh.errors import InputError
from msadh.runtime import signals
from msadh.runtime.destinations import check_destinations

_OUTPUT = "Write the model here; - is stdout. Its ending, before any .gz, is the default for --to."


@reads_matrix
@flags_of(msadh.export, "settings", max_cost=Spelling("COST"))
def export(
    matrix: MatrixArgument,
    *,
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE", help=_OUTPUT)],
    settings: Keywords,
    as_json: JsonOption = False,
    reading: Keywords,
) -> None:
    """Write a small matrix as a model for a MIP, SAT or MaxSAT solver.

    The optimum of an .lp, .mps or .wcnf file is the cheapest tree's cost, with no offset. A .cnf
    file asks for a tree within a cost. Comments at the top map the variables to vertices and arcs.
    Exits 2 if the model is too large, and 3 if time runs out.
    """
    from msadh.proofs.export import format_of

    is_piping, format = output == "-", settings.get("to") or format_of(output)
    if format is None:
        raise InputError("the name must end in .lp, .mps, .cnf or .wcnf, or give --to", output)
    if is_piping and as_json:
        raise InputError("--output cannot be -, as --json goes to standard output")
    inputs = [matrix, reading.get("priors"), reading.get("weights")]
    check_destinations({"--output": None if is_piping else output}, inputs)
    model, how_read = watched(msadh.export, matrix, **{**settings, "to": format}, **reading)
    with signals.finishing():
        model.save(output)
        if as_json:
            print_json({"file": output, **model.to_dict(), **how_read})
        elif is_piping:
            warn(model.summary())
        else:
            say(f"wrote {output}: {model.summary()}")
