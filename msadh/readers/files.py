"""Read a matrix file into an Instance."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.choices import FORMATS, LONG_FORMATS, Choices
from msadh.readers.grid import Grid
from msadh.readers.source import Source
from msadh.runtime.files import PathLike
from msadh.text.decoding import decode, naming, read_bytes, source_name

__all__ = ["FORMATS", "read_matrix", "split_matrix"]

_HDF5 = b"\x89HDF\r\n\x1a\n"
_TITLES = {
    "bits": "bit strings",
    "fasta": "FASTA",
    "nexus": "NEXUS",
    "phylip": "PHYLIP",
    "tnt": "TNT",
    "vcf": "VCF",
    "sphyr": "SPhyR",
    "scite": "SCITE",
}
_TABLE_TITLES = {",": "CSV", "\t": "TSV", ";": "CSV with semicolons", " ": "table with spaces"}


def read_matrix(path: PathLike, **options: Any) -> Instance:
    """Read a file, or standard input for ``-``, with the keywords of `msadh.read`."""
    choices = _checked(path, options)
    with naming(source_name(path)):
        return _load(path, choices, None).to_instance()


def split_matrix(path: PathLike, column: str, **options: Any) -> dict[str, Callable[..., Instance]]:
    """For each value of a column, a function that reads the taxa that have it.

    The function may be given `priors` or `weights` of its own.
    """
    choices = _checked(path, options)
    name = source_name(path)
    with naming(name):
        parts = _load(path, choices, column).split(column)
    return {value: naming(name)(part.to_instance) for value, part in parts.items()}


def _checked(path: PathLike, options: dict[str, Any]) -> Choices:
    choices = Choices(**options)
    files = (path, choices.priors, choices.weights, *choices.labels_wanted)
    if sum(isinstance(file, str) and file == "-" for file in files) > 1:
        raise InputError("only one file can come from standard input")
    return choices


def _load(path: PathLike, choices: Choices, split: str | None) -> Source:
    wanted = [*choices.columns_wanted, *([] if split is None else [split])]
    is_declared = choices.format in ("h5ad", "h5td")
    may_be_hdf5 = is_declared or choices.format is None
    # An AnnData file may hold far more than the matrix, so it is not read whole.
    data = None if may_be_hdf5 and _is_hdf5_file(path) else read_bytes(path)
    if data is None or is_declared or (may_be_hdf5 and data.startswith(_HDF5)):
        from msadh.readers.scverse.hdf5 import read_hdf5

        return read_hdf5(Path(path).absolute() if data is None else data, choices, wanted)
    if choices.layer is not None:
        raise InputError("--layer is only for AnnData and TreeData")
    notes: list[str] = []
    text = decode(data, choices.encoding, notes)
    del data
    if not text or text.isspace():
        raise InputError("the file is empty")
    from msadh.readers.detecting import detect_format
    from msadh.readers.strings.sequences import respell

    respelled, rest = respell(text, choices)
    format = choices.format or detect_format(respelled, choices)
    if format in ("bits", "fasta", "phylip"):
        text, choices = respelled, rest
    if format in ("csv", "tsv", *LONG_FORMATS):
        return _load_table(text, choices, wanted, notes)
    if format == "scite" and choices.transpose:
        notes.append("SCITE has a column a cell, so --transpose made each row a taxon")
    return Source(_parse(text, format, choices, notes), _TITLES[format], choices, notes)


def _is_hdf5_file(path: PathLike) -> bool:
    try:
        if os.fspath(path) == "-" or not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            return stream.read(len(_HDF5)) == _HDF5
    except OSError:
        return False


def _load_table(text: str, choices: Choices, wanted: list[str], notes: list[str]) -> Source:
    from msadh.readers.long.rows import find_long_rows
    from msadh.readers.long.table import table_of_text
    from msadh.readers.tables.delimited import read_table
    from msadh.readers.tables.records import find_separator

    separator = "\t" if choices.format == "tsv" else find_separator(text)
    if not choices.legacy_reading and (
        rows := find_long_rows(table_of_text(text, separator, choices), choices, wanted, notes)
    ):
        return Source(rows, rows.title, choices, notes)
    grid = read_table(text, separator, choices, notes)
    return Source(grid, _TABLE_TITLES.get(separator, "table"), choices, notes)


def _parse(text: str, format: str, choices: Choices, notes: list[str]) -> Grid:
    if format == "nexus":
        from msadh.readers.nexus.blocks import read_nexus

        return read_nexus(text, choices, notes)
    if format == "tnt":
        from msadh.readers.nexus.tnt import read_tnt

        return read_tnt(text, choices, notes)
    if format == "vcf":
        from msadh.readers.vcf import read_vcf

        return read_vcf(text, choices, notes)
    from msadh.readers.strings import bit_strings, phylip, sequences
    from msadh.readers.tables import genotypes

    if format == "bits":
        return bit_strings.read_bit_strings(text, choices.names, notes)
    read = {
        "fasta": sequences.read_fasta,
        "phylip": phylip.read_phylip,
        "sphyr": genotypes.read_sphyr,
        "scite": genotypes.read_scite,
    }[format]
    return read(text, notes)
