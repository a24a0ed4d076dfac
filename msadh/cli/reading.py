"""The flags that say how to read a matrix, declared once for every command that reads one."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal

from typer import Option

from msadh.formats import FORMATS

Reading = Mapping[str, Any]
"""Keywords for `read_matrix`."""


def _flags(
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
    """Only the signature is used."""


def reads_matrix(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the reading flags in place of a command's `reading` parameter."""
    flags = inspect.signature(_flags).parameters
    own = inspect.signature(command, eval_str=True).parameters

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in flags}
        reading = {name: value for name, value in given.items() if value is not None}
        command(**arguments, reading=reading)

    parameters = [*(own[name] for name in own if name != "reading"), *flags.values()]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
