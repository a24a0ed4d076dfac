"""The flags that say how to read a matrix, declared once for every command that reads one."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from typer import Option

from msadh.cli.flag_groups import flag_group
from msadh.readers.files import FORMATS

Reading = Mapping[str, Any]
"""Keywords for `read_matrix`."""


@flag_group("reading")
def reads_matrix(
    *,
    priors: Annotated[
        str | None, Option(metavar="FILE", help="Edit probabilities: an edit costs -ln p.")
    ] = None,
    weights: Annotated[
        str | None, Option(metavar="FILE", help="The cost of each character.")
    ] = None,
    missing: Annotated[
        Literal["free", "zero"],
        Option(help="Fill unknown entries in as cheaply as possible, or with 0."),
    ] = "free",
    format: Annotated[
        str | None, Option(metavar="NAME", help=f"{', '.join(FORMATS)}.  [default: detect]")
    ] = None,
    transpose: Annotated[
        bool, Option("--transpose", help="The file has taxa in columns, not rows.")
    ] = False,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")
    ] = None,
    header: Annotated[
        bool | None, Option(help="Whether a table's first row names the sites.  [default: detect]")
    ] = None,
    names: Annotated[
        bool | None, Option(help="Whether its first column names the taxa.  [default: detect]")
    ] = None,
    ignore_columns: Annotated[
        list[str] | None,
        Option("--ignore-column", metavar="NAME", help="Leave a column out. Repeatable."),
    ] = None,
    states: Annotated[
        Literal["lineage", "genotype"] | None,
        Option(
            help="lineage: each value but 0 is an edit of its own. "
            "genotype: 1 and 2 are mutated, 3 is missing.  [default: detect]"
        ),
    ] = None,
    layer: Annotated[
        str | None, Option(metavar="NAME", help="The obsm entry or layer of an .h5ad file.")
    ] = None,
) -> None:
    """Gives a command these flags in place of its `reading` parameter."""
