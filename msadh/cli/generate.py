"""`msadh generate`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from msadh.cli.common import JsonOption, SeedOption, print_json, warn
from msadh.errors import InputError
from msadh.generators import FAMILIES
from msadh.generators import generate as generate_sample
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import write_atomically
from msadh.text.display import format_cost

_FORMATS = {
    "csv": (".csv",),
    "bits": (".txt", ".bits"),
    "phylip": (".phy", ".phylip"),
    "nexus": (".nex", ".nexus", ".nxs"),
}


def _setting(description: str, metavar: str = "N") -> Any:
    return typer.Option(metavar=metavar, help=description)


def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help=f"{', '.join(FAMILIES)}.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="[default: standard output]"),
    ] = None,
    seed: SeedOption = 0,
    taxa: Annotated[int | None, _setting("Rows.")] = None,
    characters: Annotated[int | None, _setting("Columns.")] = None,
    penalty: Annotated[int | None, _setting("evolved, tight-cover: repeated gains.")] = None,
    changes_per_edge: Annotated[float | None, _setting("evolved: in place of it.", "X")] = None,
    density: Annotated[float | None, _setting("uniform: the share of ones.", "P")] = None,
    cover: Annotated[int | None, _setting("vertex-cover: the minimum cover's size.")] = None,
    sites: Annotated[int | None, _setting("lineage: cut sites.")] = None,
    states: Annotated[int | None, _setting("lineage: possible edits at a site.")] = None,
    edited: Annotated[float | None, _setting("lineage: the share edited.", "P")] = None,
    dropout: Annotated[float | None, _setting("lineage: the share missing.", "P")] = None,
    error_rate: Annotated[float | None, _setting("lineage: the share of wrong calls.", "P")] = None,
    unknowns: Annotated[float, _setting("Hide this share of the entries.", "P")] = 0.0,
    max_weight: Annotated[int | None, _setting("Draw whole weights from 0 to this.")] = None,
    format: Annotated[
        str | None, _setting(f"{', '.join(_FORMATS)}.  [default: by the file's name]", "F")
    ] = None,
    priors: Annotated[Path | None, _setting("lineage: write the priors here.", "FILE")] = None,
    tree: Annotated[
        Path | None, _setting("lineage: write the true tree here, as Newick.", "FILE")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a test matrix, the same for the same seed."""
    from msadh.generators.lineage import to_priors_text, to_true_newick
    from msadh.writers.matrices import to_matrix_text

    if format is not None and format not in _FORMATS:
        raise InputError(f"--format must be one of {', '.join(_FORMATS)}, not {format!r}")
    if priors and family != "lineage":
        raise InputError("only the lineage family has priors")
    if tree and family != "lineage":
        raise InputError("only the lineage family has a true tree to write")
    if tree and taxa == 0:
        raise InputError("--tree needs at least one taxon")
    if output and output.suffix == ".gz":
        raise InputError("the matrix is written as plain text; pipe it to gzip", str(output))
    for flag, path in (("--priors", priors), ("--tree", tree)):
        if path and (path == Path("-") or path.suffix == ".gz"):
            raise InputError(f"{flag} needs the name of a plain text file", str(path))
    output = None if output == Path("-") else output
    check_destinations({"--output": output, "--priors": priors, "--tree": tree})
    settings: dict[str, Any] = {
        "taxa": taxa,
        "characters": characters,
        "penalty": penalty,
        "changes_per_edge": changes_per_edge,
        "density": density,
        "cover": cover,
        "sites": sites,
        "states": states,
        "edited": edited,
        "dropout": dropout,
        "error_rate": error_rate,
    }
    settings = {name: value for name, value in settings.items() if value is not None}
    sample = generate_sample(
        family, seed=seed, unknowns=unknowns, max_weight=max_weight, **settings
    )
    instance = sample.instance

    needs_nexus = max_weight is not None or not (instance.num_taxa and instance.num_characters)
    format = format or _format_of(output) or ("nexus" if needs_nexus else "csv")
    if needs_nexus and format != "nexus":
        raise InputError("only NEXUS holds weights or an empty matrix: write a .nex file")
    text = to_matrix_text(instance, format=format)
    if priors:
        write_atomically(priors, to_priors_text(instance))
    if tree and sample.true_tree:
        write_atomically(tree, to_true_newick(instance, sample.true_tree))
    if output:
        write_atomically(output, text)

    if as_json:
        facts = {"family": family, "seed": seed, "format": format}
        size = {"taxa": instance.num_taxa, "characters": instance.num_characters}
        known = {"optimum": sample.optimum, "upper_bound": sample.upper_bound}
        print_json(facts | size | known | ({"file": str(output)} if output else {"matrix": text}))
        return
    if not output:
        sys.stdout.write(text)
    note = f"{family}: {instance.num_taxa:,} taxa, {instance.num_characters:,} characters"
    if sample.upper_bound is not None:
        bound = "at most " if sample.optimum is None else ""
        note += f"; the optimum is {bound}{format_cost(sample.upper_bound)}"
    warn(note)


def _format_of(path: Path | None) -> str | None:
    suffix = path.suffix.lower() if path else ""
    return next((format for format, suffixes in _FORMATS.items() if suffix in suffixes), None)
