"""`msadh.convert`."""

import os
import re
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Literal, NamedTuple, Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike, write_atomically
from msadh.runtime.keywords import public
from msadh.runtime.signals import finishing

if TYPE_CHECKING:
    from msadh.writers.site_tables import SiteTable

_BY_ENDING = {
    **dict.fromkeys(("", ".csv"), "csv"),
    **dict.fromkeys((".tsv", ".tab", ".txt"), "tsv"),
    **dict.fromkeys((".nex", ".nexus", ".nxs"), "nexus"),
    **dict.fromkeys((".phy", ".phylip"), "phylip"),
    ".bits": "bits",
}


class Conversion(NamedTuple):
    """What was read, and the path of each file: "matrix", and "priors", "weights" or "states"."""

    instance: Instance
    outputs: dict[str, str]


@public
def convert(
    matrix: Matrix,
    output: PathLike,
    *,
    to: Literal["csv", "tsv", "nexus", "phylip", "bits"] | None = None,
    numbered: bool = False,
    priors_out: PathLike | None = None,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    **reading: Unpack[Reading],
) -> Conversion:
    """Write what was read as a plain matrix, with its priors.

    For OUT.csv, priors go to OUT.priors.csv and weights to OUT.weights.csv. If alleles are
    numbered, OUT.states.csv gives their names. None of these replaces a file that differs.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    output
        A path, or - for standard output.
    to
        The format. By default the output's ending tells.
    numbered
        Call each site's edits 1, 2, ..., as other programs want.
    priors_out
        Where the priors or weights go, if not beside the output.
    """
    from msadh.writers.tree_files import delimiter, encode

    output, named = os.fspath(output), os.fspath(priors_out) if priors_out else None
    plain = re.sub(r"(?i)\.gz$", "", output)
    ending = PurePath(plain).suffix
    format = to or _BY_ENDING.get(ending.lower(), "")
    if format not in _BY_ENDING.values():
        endings = ", ".join(filter(None, _BY_ENDING))
        cause = f"cannot write {to or ending}: end the name in one of {endings}, or give --to"
        raise InputError(cause, output)
    if output == named == "-":
        raise InputError("only one thing can go to standard output: name an OUTPUT")
    if numbered and format not in ("csv", "tsv"):
        raise InputError(f"--numbered is for csv and tsv: {format} has a 0 or a 1 for each edit")
    inputs = calls.paths_among([matrix, priors, weights])
    check_destinations({"the matrix": None if output == "-" else output}, inputs)
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    calls.tell([] if instance.legend.plan is None else str(instance.legend.plan).split("\n"))
    text, table = _render(instance, format, numbered)

    def beside(kind: str) -> str | None:
        return None if output == "-" else f"{plain.removesuffix(ending)}.{kind}.csv"

    files = {"matrix": (output, encode(text, output))}
    if named or (not instance.is_unit_weight and format != "nexus"):
        kind = "priors" if instance.legend.priors else "weights"
        if path := named or beside(kind):
            files[kind] = path, encode(table.costs_text(delimiter(path)), path)
        else:
            calls.tell([f"the {kind} were not written: name an OUTPUT, or give --priors-out"])
    if _is_renamed(table) and format in ("csv", "tsv"):
        if path := beside("states"):
            files["states"] = path, encode(table.states_text(), path)
        advice = "" if path else "; name an OUTPUT to get a key"
        calls.tell([f"each site's edits were numbered{advice}"])
    _write(files, (output, named), inputs)
    return Conversion(instance, {kind: path for kind, (path, _) in files.items()})


def _write(
    files: dict[str, tuple[str, bytes]], named: tuple[str | None, ...], inputs: list[PathLike]
) -> None:
    check_destinations({f"the {kind}": p for kind, (p, _) in files.items() if p != "-"}, inputs)
    for kind, (path, content) in files.items():
        if path not in named and Path(path).is_file() and Path(path).read_bytes() != content:
            way = "" if kind == "states" else ", or name it with --priors-out"
            cause = f"the {kind} would replace this file: move it, choose another output{way}"
            raise InputError(cause, path)
    with finishing():
        for path, content in sorted(files.values(), key=lambda file: file[0] == "-"):
            write_atomically(path, content)
            calls.tell([f"wrote {path}"] * (path != "-"))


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
        calls.tell(["warning: msadh needs options to read this table back; --to nexus needs none"])
    return table.to_text(delimiter), table


def _is_renamed(table: "SiteTable") -> bool:
    pairs = zip(table.keys, table.instance.characters, strict=True)
    return any(site == own.site and state != (own.state or "1") for (site, state), own in pairs)
