"""Read a matrix file into an Instance."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.text import decode, naming, read_bytes, source_name
from msadh.runtime.files import PathLike

if TYPE_CHECKING:
    from msadh.readers.grid import Grid

FORMATS = ("csv", "tsv", "bits", "fasta", "nexus", "phylip", "sphyr", "scite", "h5ad")

_HDF5 = b"\x89HDF\r\n\x1a\n"
_TITLES = {
    "bits": "bit strings",
    "fasta": "FASTA",
    "nexus": "NEXUS",
    "phylip": "PHYLIP",
    "sphyr": "SPhyR",
    "scite": "SCITE",
    "h5ad": "AnnData",
}
_TABLE_TITLES = {",": "CSV", "\t": "TSV", ";": "CSV with semicolons", " ": "table with spaces"}


def read_matrix(
    path: PathLike,
    *,
    format: str | None = None,
    transpose: bool = False,
    priors: Any = None,
    weights: Any = None,
    missing: str = "free",
    encoding: str | None = None,
    header: bool | None = None,
    names: bool | None = None,
    ignore_columns: Sequence[str] = (),
    states: str | None = None,
    layer: str | None = None,
) -> Instance:
    """Read a file, or standard input for ``-``. `Instance.notes` says what was understood.

    Parameters
    ----------
    format
        One of `FORMATS`. By default it is told from the content.
    transpose
        The file has a column a taxon.
    priors, weights
        A file or a dictionary; weights may also be a list. Give at most one of the two.
    missing
        ``free`` lets an unknown be whichever is cheaper, and ``zero`` reads it as 0.
    encoding
        The code page of a file that is neither UTF-8 nor UTF-16.
    header, names
        Whether a table's first row and first column hold names. By default that is detected.
    ignore_columns
        The names of columns to leave out.
    states
        ``lineage`` makes every value but 0 and missing an edit of its own. ``genotype`` reads
        1 and 2 as mutated and 3 as missing.
    layer
        Which matrix of an AnnData file to read.
    """
    from msadh.readers.interpreting import Choices, interpret

    choices = Choices(transpose, priors, weights, missing, ignore_columns, states, encoding)
    format = format and format.lower()
    if format not in (None, *FORMATS):
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if sum(isinstance(file, str) and file == "-" for file in (path, priors, weights)) > 1:
        raise InputError("only one file can come from standard input")
    notes: list[str] = []
    with naming(source_name(path)):
        # An AnnData file may hold far more than the matrix, so it is not read whole.
        data = None if format in (None, "h5ad") and _is_hdf5_file(path) else read_bytes(path)
        if data is None or format == "h5ad" or (format is None and data.startswith(_HDF5)):
            from msadh.readers.h5ad import read_h5ad

            grid = read_h5ad(os.fspath(path) if data is None else data, layer, notes)
            return interpret(grid, _TITLES["h5ad"], choices, notes)
        if layer is not None:
            raise InputError("--layer is only for AnnData files")
        text = decode(data, encoding, notes)
        del data
        grid, title = _parse(text, format, header, names, states, notes)
        del text
        if format == "scite" and transpose:
            notes.append("SCITE has a column a cell, so --transpose made each row a taxon")
        return interpret(grid, title, choices, notes)


def _is_hdf5_file(path: PathLike) -> bool:
    try:
        if os.fspath(path) == "-" or not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            return stream.read(len(_HDF5)) == _HDF5
    except OSError:
        return False


def _parse(
    text: str,
    format: str | None,
    header: bool | None,
    names: bool | None,
    states: str | None,
    notes: list[str],
) -> tuple["Grid", str]:
    from msadh.readers import (
        bit_strings,
        delimited,
        detecting,
        genotypes,
        phylip,
        records,
        sequences,
    )

    if not text or text.isspace():
        raise InputError("the file is empty")
    format = format or detecting.detect_format(text, states is not None, bool(header))
    if format in ("csv", "tsv"):
        separator = "\t" if format == "tsv" else records.find_separator(text)
        grid = delimited.read_table(
            text, separator, header=header, names=names, has_states=bool(states), notes=notes
        )
        return grid, _TABLE_TITLES.get(separator, "table")
    if format == "bits":
        return bit_strings.read_bit_strings(text, names, notes), _TITLES[format]
    if format == "nexus":
        from msadh.readers.nexus import read_nexus

        return read_nexus(text, notes), _TITLES[format]
    read = {
        "fasta": sequences.read_fasta,
        "phylip": phylip.read_phylip,
        "sphyr": genotypes.read_sphyr,
        "scite": genotypes.read_scite,
    }[format]
    return read(text, notes), _TITLES[format]
