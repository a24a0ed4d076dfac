"""The flags that say how to read a matrix, declared once for every command that reads one."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from typer import Option

from msadh.cli.flag_groups import flag_group
from msadh.errors import InputError
from msadh.readers.choices import FORMATS

Reading = Mapping[str, Any]
"""Keywords for `read_matrix`."""


def _column(role: str, purpose: str) -> Any:
    return Option(f"--{role}-column", metavar="NAME", help=purpose)


def _to_keywords(flags: dict[str, Any]) -> dict[str, Any]:
    if flags.pop("no_priors", False):
        if "priors" in flags:
            raise InputError("give --priors or --no-priors, not both")
        flags["priors"] = False
    if "only" in flags:
        if not all("=" in each for each in flags["only"]):
            raise InputError("--only takes a column and a value, as in --only lineageGrp=3")
        pairs = [each.split("=", 1) for each in flags["only"]]
        flags["only"] = dict(pairs)
        if len(flags["only"]) < len(pairs):
            raise InputError("--only takes one value for each column")
    return flags


@flag_group("reading", _to_keywords)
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
        bool | None, Option(help="Whether the taxa are in columns, not rows.  [default: detect]")
    ] = None,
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
        list[str] | None, _column("ignore", "Leave a column out. Repeatable.")
    ] = None,
    keep_columns: Annotated[
        list[str] | None,
        _column("keep", "It is a site, though it looks like metadata. Repeatable."),
    ] = None,
    cell_column: Annotated[str | None, _column("cell", "The column that names the cells.")] = None,
    barcode_column: Annotated[
        str | None, _column("barcode", "In a long table, the column of integrations or tapes.")
    ] = None,
    site_columns: Annotated[
        list[str] | None, _column("site", "Only these columns are sites. Repeatable.")
    ] = None,
    states: Annotated[
        Literal["lineage", "genotype", "ordered"] | None,
        Option(
            help="lineage: each value but 0 is an edit of its own. "
            "genotype: 1 and 2 are mutated, 3 is missing. "
            "ordered: 0 leads to 1, and 1 to 2.  [default: detect]"
        ),
    ] = None,
    unedited: Annotated[
        list[str] | None, Option(metavar="VALUE", help="This value means unedited. Repeatable.")
    ] = None,
    unknown: Annotated[
        list[str] | None, Option(metavar="VALUE", help="This value means missing. Repeatable.")
    ] = None,
    layer: Annotated[
        str | None, Option(metavar="NAME", help="The obsm entry or layer of an .h5ad or .h5td.")
    ] = None,
    only: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Read only these rows, such as one clone. Repeatable."),
    ] = None,
    no_priors: Annotated[
        bool | None, Option("--no-priors", help="Do not use the priors in an .h5ad or .h5td.")
    ] = None,
    default_prior: Annotated[
        float | None, Option(metavar="P", help="The prior of an edit that --priors lacks.")
    ] = None,
    count_sites_from: Annotated[
        int | None, Option(metavar="0|1", help="Match priors or weights to sites by position.")
    ] = None,
    legacy_reading: Annotated[
        bool | None, Option("--legacy-reading", help="Read as msadh 0.1 did.")
    ] = None,
) -> None:
    """Gives a command these flags in place of its `reading` parameter."""
