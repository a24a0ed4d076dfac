"""`msadh convert`."""

import re
from pathlib import PurePath
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Option

from msadh.cli.common import JsonOption, MatrixArgument, load_matrix, print_json, warn
from msadh.cli.outputs import put
from msadh.cli.reading import Reading, reads_matrix
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.destinations import check_destinations

if TYPE_CHECKING:
    from msadh.writers.site_tables import SiteTable

_BY_ENDING = {
    **dict.fromkeys((".tsv", ".tab", ".txt"), "tsv"),
    **dict.fromkeys((".nex", ".nexus", ".nxs"), "nexus"),
    **dict.fromkeys((".phy", ".phylip"), "phylip"),
    ".bits": "bits",
}


@reads_matrix
def convert(
    matrix: MatrixArgument,
    output: Annotated[
        str | None, typer.Argument(metavar="[OUTPUT]", help="Where to write it. [default: stdout]")
    ] = None,
    *,
    named_output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")
    ] = None,
    to: Annotated[
        Literal["csv", "tsv", "nexus", "phylip", "bits"] | None,
        Option(help="[default: by OUTPUT's ending, or csv]"),
    ] = None,
    numbered: Annotated[
        bool, Option("--numbered", help="Call each site's edits 1, 2, ..., as other programs want.")
    ] = False,
    priors_out: Annotated[
        str | None,
        Option(metavar="FILE", help="Where the priors or weights go.  [default: beside OUTPUT]"),
    ] = None,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Write what was read as a plain matrix, with its priors.

    For OUT.csv, priors go to OUT.priors.csv and weights to OUT.weights.csv. If alleles are
    numbered, OUT.states.csv gives their names.
    """
    from msadh.writers.tree_files import delimiter, encode

    if output and named_output:
        raise InputError("give the output once, with or without --output")
    output = output or named_output or "-"
    if [output, priors_out].count("-") + as_json > 1:
        raise InputError("only one thing can go to standard output: name an OUTPUT")
    plain = re.sub(r"(?i)\.gz$", "", output)
    format = to or _BY_ENDING.get(PurePath(plain).suffix.lower(), "csv")
    inputs = [matrix, *(path for key in ("priors", "weights") if (path := reading.get(key)))]
    check_destinations({"the matrix": None if output == "-" else output}, inputs)
    instance = load_matrix(matrix, reading)
    text, table = _render(instance, format, numbered)

    def beside(kind: str) -> str | None:
        return None if output == "-" else f"{plain.removesuffix(PurePath(plain).suffix)}.{kind}.csv"

    files = {"matrix": (output, text)}
    if priors_out or (not instance.is_unit_weight and format != "nexus"):
        kind = "priors" if instance.legend.priors else "weights"
        if path := priors_out or beside(kind):
            files[kind] = path, table.costs_text(delimiter(path))
        else:
            warn(f"the {kind} were not written: name an OUTPUT, or give --priors-out")
    if _is_renamed(table) and format in ("csv", "tsv"):
        if path := beside("states"):
            files["states"] = path, table.states_text()
        warn("each site's edits were numbered" + ("" if path else "; name an OUTPUT to get a key"))
    paths = {kind: path for kind, (path, _) in files.items()}
    check_destinations({f"the {kind}": p for kind, p in paths.items() if p != "-"}, inputs)
    for path, content in files.values():
        put(path, encode(content, path))
        if path != "-":
            warn(f"wrote {path}")
    if as_json:
        sizes = {"num_taxa": instance.num_taxa, "num_characters": instance.num_characters}
        print_json({**sizes, "notes": list(instance.notes), "outputs": paths})


def _render(instance: Instance, format: str, is_numbered: bool) -> tuple[str, "SiteTable"]:
    from msadh.api.plain_tables import plain_table
    from msadh.writers.matrices import to_matrix_text
    from msadh.writers.site_tables import by_character

    if format not in ("csv", "tsv"):
        table = by_character(instance)
        unnamed = [(f"c{j + 1}", "1") for j in range(instance.num_characters)]
        keys = table.keys if format == "nexus" else unnamed
        return to_matrix_text(instance, format), table._replace(keys=keys)
    delimiter = "," if format == "csv" else "\t"
    table, reads_back = plain_table(instance, is_numbered, delimiter)
    if not reads_back:
        warn("warning: msadh needs options to read this table back the same; --to nexus needs none")
    return table.to_text(delimiter), table


def _is_renamed(table: "SiteTable") -> bool:
    pairs = zip(table.keys, table.instance.characters, strict=True)
    return any(site == own.site and state != (own.state or "1") for (site, state), own in pairs)
