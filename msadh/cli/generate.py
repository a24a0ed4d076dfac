"""`msadh generate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from msadh.api import generate as api
from msadh.cli.common import JsonOption, print_json, warn
from msadh.cli.flags import Spelling, flags_of
from msadh.cli.jobs import Keywords
from msadh.generators import FAMILIES
from msadh.text.display import format_cost

_SHARES = dict.fromkeys(("density", "edited", "dropout", "error_rate", "unknowns"), Spelling("P"))


@flags_of(api.generate, "settings", (), dict, format=Spelling("F"), **_SHARES)
def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help=f"{', '.join(FAMILIES)}.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="[default: standard output]"),
    ] = None,
    *,
    settings: Keywords,
    as_json: JsonOption = False,
) -> None:
    """Write a test matrix, the same for the same seed."""
    output = None if output == Path("-") else output
    made = api.generate(family, output, **settings)
    instance = made.instance
    if as_json:
        facts = {"family": family, "seed": settings.get("seed", 0), "format": made.format}
        size = {"taxa": instance.num_taxa, "characters": instance.num_characters}
        known = {"optimum": made.optimum, "upper_bound": made.upper_bound}
        print_json(
            facts | size | known | ({"file": str(output)} if output else {"matrix": made.text})
        )
        return
    if not output:
        sys.stdout.write(made.text)
    note = f"{family}: {instance.num_taxa:,} taxa, {instance.num_characters:,} characters"
    if made.upper_bound is not None:
        bound = "at most " if made.optimum is None else ""
        note += f"; the optimum is {bound}{format_cost(made.upper_bound)}"
    warn(note)
