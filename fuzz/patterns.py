"""Choose properties or mutants by name."""

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import TypeVar

from msadh.errors import InputError

T = TypeVar("T")


def matching(
    everything: Mapping[str, T], patterns: Sequence[str], noun: str, file: str = ""
) -> list[T]:
    """A pattern is a whole name, or else a part of one or a glob. No pattern means all."""
    chosen: dict[str, T] = {}
    for pattern in patterns or ["*"]:
        names = [name for name in everything if pattern in name or fnmatchcase(name, pattern)]
        if not names:
            listing = f"msadh-fuzz list {file}".strip()
            raise InputError(f"no {noun} matches {pattern!r}; `{listing}` names them all")
        chosen |= {name: everything[name] for name in ([pattern] if pattern in names else names)}
    return list(chosen.values())
