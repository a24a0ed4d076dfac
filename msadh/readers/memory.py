"""Make an Instance of data that is already in memory."""

from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.choices import LONG_FORMATS, Choices
from msadh.readers.costs.site_keys import Sites
from msadh.readers.interpreting import finish
from msadh.readers.objects import is_frame, to_grid
from msadh.readers.source import Source
from msadh.readers.strings.sequences import respell

_FOR_AN_INSTANCE = (
    "priors",
    "weights",
    "default_prior",
    "count_sites_from",
    "missing",
    "annotate",
    "legacy_reading",
)


def to_instance(data: Any, **options: Any) -> Instance:
    """Take an array, a data frame, an AnnData, or a list or dictionary of rows or of bit strings.

    Values mean what they do in a file, and None and NaN are missing. The keywords are those of
    `msadh.read`.
    """
    choices, title = Choices(**options), type(data).__name__
    _check_options(data, choices)
    if isinstance(data, Instance):
        return finish(data, Sites.of(data), choices, list(data.notes))
    if is_annotated(data):
        from msadh.readers.scverse.annotated import read_object

        return read_object(data, choices).to_instance()
    if is_frame(data) and not choices.legacy_reading:
        from msadh.readers.long.rows import find_long_rows
        from msadh.readers.long.table import table_of_frame

        notes: list[str] = []
        if rows := find_long_rows(table_of_frame(data), choices, choices.columns_wanted, notes):
            return Source(rows, rows.title, choices, notes).to_instance()
    if isinstance(data, list | tuple) and all(isinstance(row, str) for row in data):
        text, choices = respell("\n".join("".join(row.split()) for row in data), choices)
        data = text.split("\n") if data else data
    return Source(to_grid(data, choices.cell_column), title, choices).to_instance()


def is_annotated(data: Any) -> bool:
    """AnnData and TreeData are recognised without being imported."""
    return all(hasattr(data, part) for part in ("obs", "obsm", "layers", "uns"))


def _check_options(data: Any, choices: Choices) -> None:
    given = {
        "format": None if is_frame(data) and choices.format in LONG_FORMATS else choices.format,
        "encoding": choices.encoding,
        "header": choices.header,
        "names": choices.names,
        "layer": None if is_annotated(data) else choices.layer,
    }
    for name, value in given.items():
        if value is not None:
            raise InputError(f"{name} is for files, and this matrix is a {type(data).__name__}")
    if isinstance(data, Instance):
        idle = [name for name, v in vars(choices).items() if name not in _FOR_AN_INSTANCE and v]
        if idle:
            raise InputError(f"these options do not apply to an Instance: {', '.join(idle)}")
