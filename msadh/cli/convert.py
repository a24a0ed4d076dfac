"""`msadh convert`."""

from typing import Annotated

import typer

from msadh.api.convert import convert as convert_matrix
from msadh.cli.common import JsonOption, MatrixArgument, print_json
from msadh.cli.flags import flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.reading import reads_matrix
from msadh.cli.watching import watched
from msadh.errors import InputError


@reads_matrix
@flags_of(convert_matrix, "settings")
def convert(
    matrix: MatrixArgument,
    output: Annotated[
        str | None, typer.Argument(metavar="[OUTPUT]", help="Where to write it. [default: stdout]")
    ] = None,
    *,
    named_output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")
    ] = None,
    settings: Keywords,
    as_json: JsonOption = False,
    reading: Keywords,
) -> None:
    """Show how a file is read, and write it as a plain matrix with its priors.

    For OUT.csv, priors go to OUT.priors.csv and weights to OUT.weights.csv. If alleles are
    numbered, OUT.states.csv gives their names. None of these replaces a file that differs.
    """
    if output and named_output:
        raise InputError("give the output once, with or without --output")
    output = output or named_output or "-"
    if as_json and "-" in (output, settings.get("priors_out")):
        raise InputError("only one thing can go to standard output: name an OUTPUT")
    (instance, outputs), how_read = watched(convert_matrix, matrix, output, **settings, **reading)
    if as_json:
        sizes = {"num_taxa": instance.num_taxa, "num_characters": instance.num_characters}
        print_json({**sizes, **how_read, "outputs": outputs})
