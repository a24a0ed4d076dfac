"""`msadh.generate`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from msadh import generators
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.runtime.destinations import check_destinations
from msadh.runtime.files import PathLike, write_atomically
from msadh.runtime.keywords import public

_FORMATS = {
    "csv": (".csv",),
    "bits": (".txt", ".bits"),
    "phylip": (".phy", ".phylip"),
    "nexus": (".nex", ".nexus", ".nxs"),
}


@dataclass(frozen=True)
class Generated:
    """A test matrix, with what its construction proves.

    Attributes
    ----------
    optimum
        The least cost, if that is known.
    upper_bound
        A cost that the planted tree does not exceed, if a tree was planted.
    format, text
        The matrix as a file.
    """

    instance: Instance
    optimum: float | None
    upper_bound: float | None
    format: str
    text: str = field(repr=False)


@public
def generate(
    family: str,
    output: PathLike | None = None,
    *,
    seed: int = 0,
    taxa: int | None = None,
    characters: int | None = None,
    penalty: int | None = None,
    changes_per_edge: float | None = None,
    density: float | None = None,
    cover: int | None = None,
    sites: int | None = None,
    states: int | None = None,
    edited: float | None = None,
    dropout: float | None = None,
    error_rate: float | None = None,
    unknowns: float = 0.0,
    max_weight: int | None = None,
    format: str | None = None,
    priors: PathLike | None = None,
    tree: PathLike | None = None,
) -> Generated:
    """Make a test matrix, the same for the same seed.

    Parameters
    ----------
    family
        Such as "lineage", "evolved" or "uniform". A setting that it does not have is refused.
    output
        The file to write the matrix to.
    seed
        Decides the matrix.
    taxa
        Rows.
    characters
        Columns.
    penalty
        evolved, tight-cover: repeated gains.
    changes_per_edge
        evolved: in place of `penalty`.
    density
        uniform: the share of ones.
    cover
        vertex-cover: the size of the least one.
    sites
        lineage: cut sites.
    states
        lineage: possible edits at a site.
    edited
        lineage: the share edited.
    dropout
        lineage: the share missing.
    error_rate
        lineage: the share of the calls that are wrong. Half of the miscalled edits read as
        unedited.
    unknowns
        Hide this share of the entries.
    max_weight
        Draw whole weights from 0 to this.
    format
        csv, bits, phylip or nexus. By default it goes by the file's name.
    priors
        lineage: write the priors here.
    tree
        lineage: write the true tree here, as Newick.

    Raises
    ------
    InputError
        A setting or a file cannot be used.
    """
    from msadh.generators.lineage import to_priors_text, to_true_newick
    from msadh.writers.matrices import to_matrix_text

    output, priors, tree = (None if path is None else Path(path) for path in (output, priors, tree))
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
    sample = generators.generate(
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

    return Generated(instance, sample.optimum, sample.upper_bound, format, text)


def _format_of(path: Path | None) -> str | None:
    suffix = path.suffix.lower() if path else ""
    return next((format for format, suffixes in _FORMATS.items() if suffix in suffixes), None)
