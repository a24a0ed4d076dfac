"""How a file was read, as plain data: what the user said and what was guessed, alike."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from msadh.text.display import list_some

_NEGATABLE = ("transpose", "header", "names", "priors")


@dataclass(frozen=True)
class ReadingPlan:
    """
    Attributes
    ----------
    options
        The keywords of `msadh.read` that state this reading in full.
    columns
        The headings that have each role: "name", "cell", "barcode", "site", "umi", "taxon" (in a
        transposed table), "label" (it selects or annotates rows) or "unused".
    symbols
        The values that have each meaning: "unedited", "unknown" or "edit".
    """

    options: Mapping[str, Any]
    columns: Mapping[str, Sequence[str]]
    symbols: Mapping[str, Sequence[str]]

    @property
    def flags(self) -> list[str]:
        """`options`, as the command line takes them."""
        return to_flags(self.options)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": self.options.get("format"),
            "transposed": bool(self.options.get("transpose")),
            "states": self.options.get("states"),
            "columns": {role: list(headings) for role, headings in self.columns.items()},
            "symbols": {meaning: list(values) for meaning, values in self.symbols.items()},
            "flags": self.flags,
        }

    def __str__(self) -> str:
        lines = [f"read as: {shlex.join(self.flags)}"]
        lines += [f"  {role} columns: {list_some(each)}" for role, each in self.columns.items()]
        lines += [f"  {meaning}: {list_some(each)}" for meaning, each in self.symbols.items()]
        return "\n".join(lines)


def to_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        flag = name.replace("_columns", "_column").replace("_", "-")
        if isinstance(value, Mapping):
            value = [f"{column}={label}" for column, label in value.items()]
        if value is True or (value is False and name in _NEGATABLE):
            flags.append(f"--{flag}" if value else f"--no-{flag}")
        elif value is not None and value is not False:
            for each in value if isinstance(value, list | tuple) else [value]:
                flags += [f"--{flag}", str(each)]
    return flags


def spelled_as_flags(**options: Any) -> str:
    """For a message, from which they can be pasted into a shell."""
    return shlex.join(to_flags(options))
