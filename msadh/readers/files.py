"""Read a file or a Python object into an Instance, whole or in parts."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.choices import ANNDATA_FORMATS, FORMATS, LONG_FORMATS, Choices
from msadh.readers.costs.site_keys import CountedSites
from msadh.readers.executing import execute, finish
from msadh.readers.formats import detect
from msadh.readers.objects import is_frame, to_grid
from msadh.readers.planning import RULES, Parsed, Planned, Rules
from msadh.readers.scverse import HDF5, find_store_format
from msadh.readers.strings.sequences import respell
from msadh.text.decoding import decode, naming, read_bytes, source_name

__all__ = ["FORMATS", "read_matrix", "split_matrix"]

_OF_STRINGS = ("bits", "fasta", "phylip")
_FOR_AN_INSTANCE = {
    *("priors", "weights", "default_prior", "count_sites_from"),
    *("missing", "annotate", "legacy_reading"),
}


def read_matrix(path: Any, **options: Any) -> Instance:
    """Read a file, standard input for ``-``, or an object, with the keywords of `msadh.read`."""
    choices = Choices(**options)
    if isinstance(path, Instance):
        if idle := [name for name in choices.given if name not in _FOR_AN_INSTANCE]:
            raise InputError(f"these options do not apply to an Instance: {', '.join(idle)}")
        return finish(path, CountedSites.of(path), choices, list(path.notes))
    with naming(_name(path)):
        return execute(_plan(path, choices, None))


def split_matrix(path: Any, column: str, **options: Any) -> dict[str, Callable[..., Instance]]:
    """For each value of a column, a function that makes the Instance of the rows that have it.

    The input is read and planned once. A part is only its rows' numbers until its function is
    called, which may be given `priors` or `weights` of its own.
    """
    if isinstance(path, Instance):
        raise InputError("an Instance has no column to split by: give the file or the table")
    with naming(_name(path)):
        parts = _plan(path, Choices(**options), column).split(column)
    return {label: partial(_execute, _name(path), part) for label, part in parts.items()}


def _execute(name: str | None, part: Planned, **costs: Any) -> Instance:
    with naming(name):
        return execute(replace(part, choices=replace(part.choices, **costs)))


def _name(matrix: Any) -> str | None:
    return source_name(matrix) if isinstance(matrix, str | os.PathLike) else None


def _plan(matrix: Any, choices: Choices, split: str | None) -> Planned:
    files = (matrix, choices.priors, choices.weights, *choices.labels_wanted)
    if sum(isinstance(file, str) and file == "-" for file in files) > 1:
        raise InputError("only one file can come from standard input")
    rules = RULES
    if choices.legacy_reading:
        from msadh.readers.legacy import former_rules

        rules = former_rules(choices)
    selecting = [*(choices.only or ()), *([] if split is None else [split])]
    # The parsers keep the columns that label rows, as they do those that annotate.
    asked = replace(choices, only=dict.fromkeys(selecting, ""))
    parsed = (_parse_object if _name(matrix) is None else _parse_file)(matrix, asked, rules)
    parsed = parsed._replace(choices=replace(parsed.choices, only=choices.only))
    choices.check_obeyed_by(parsed.content.stated.get("format"))
    return Planned.of(parsed, selecting, rules, choices.given)


def _parse_file(path: Any, choices: Choices, rules: Rules) -> Parsed:
    format = choices.format or find_store_format(path)
    # An AnnData file may hold far more than the matrix, so it is not read whole.
    is_in_place = format in ANNDATA_FORMATS and find_store_format(path)
    data = b"" if is_in_place else read_bytes(path)
    if format in ANNDATA_FORMATS or (format is None and data.startswith(HDF5)):
        from msadh.readers.scverse.stores import read_stored

        return read_stored(path if is_in_place else data, choices, rules)
    notes: list[str] = []
    text = decode(data, choices.encoding, notes)
    del data
    if not text or text.isspace():
        raise InputError("the file is empty")
    format = format or detect(text, choices, rules.formats)
    # Letters that the user gave a meaning are part of the syntax where a row is one word.
    spelled, rest = respell(text, choices) if format in _OF_STRINGS else (text, choices)
    content = rules.formats[format].parse(text if format == "phylip" else spelled, choices, notes)
    content = replace(content, stated={"format": format, **content.stated})
    return Parsed(content, content.title or rules.formats[format].title, rest, notes)


def _parse_object(data: Any, choices: Choices, rules: Rules) -> Parsed:
    title, notes = type(data).__name__, list[str]()
    # AnnData and TreeData are recognised without being imported.
    is_annotated = all(hasattr(data, part) for part in ("obs", "obsm", "layers", "uns"))
    formats = ANNDATA_FORMATS if is_annotated else ("table", *LONG_FORMATS) * is_frame(data)
    for name in ("format", "encoding", "header", "names"):
        if choices.given.get(name) not in (None, *formats):
            raise InputError(f"{name} is for files, and this matrix is a {title}")
    if is_annotated:
        from msadh.readers.scverse.stores import read_object

        return read_object(data, choices, rules)
    if isinstance(data, list | tuple) and data and all(isinstance(row, str) for row in data):
        text, choices = respell("\n".join("".join(row.split()) for row in data), choices)
        data = text.split("\n")
    content = rules.read_frame(data, choices, notes) if is_frame(data) else to_grid(data)
    return Parsed(content, content.title or title, choices, notes)
