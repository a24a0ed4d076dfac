"""Read a certificate and check its syntax. What it says is judged elsewhere."""

import gzip
import json
import os
import zlib
from pathlib import Path
from typing import Any

from . import limits
from .errors import Malformed, expect

FORMAT = "msadh-certificate"
VERSION = 2
_TOO_LARGE = 1 << 62

# A list stands for any number of its one item, and a tuple for a choice among objects.
_POTENTIALS = {"terminals": [int], "states": [int], "values": [int]}
_CUTS = {"cuts": [{"value": int, "moats": [[int]]}]}
_STEP = (
    {"rule": "bound", **_POTENTIALS},
    {"rule": "bound", **_POTENTIALS, **_CUTS},
    {"rule": "fix", "cutoff": int, **_POTENTIALS},
    {"rule": "fix", "cutoff": int, **_POTENTIALS, **_CUTS},
    {"rule": "split", "parts": [[int]]},
    {"rule": "branch", "state": int},
)
_BLOCK = (
    {"method": "recurrence", "characters": [int], "taxa": [int]},
    {"method": "graph", "characters": [int], "unit": int, "precision": int}
    | {"states": [[int]], "steps": [_STEP]},
    {"method": "prices", "characters": [int], "unit": int, "precision": int}
    | {"taxa": [int], "prices": [int], "margin": int},
)
_CERTIFICATE = {
    "format": FORMAT,
    "version": int,
    "matrix_sha256": str,
    "cost": int,
    "lower_bound": int,
    "tree": {"parents": [int], "gains": [[int]], "placement": [int]},
    "blocks": [_BLOCK],
}


def load(path: str | os.PathLike[str]) -> Any:
    """Parse JSON, gzipped or not."""
    try:
        with Path(path).open("rb") as file:
            limits.within(os.fstat(file.fileno()).st_size, limits.MAX_BYTES, "the file's size")
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            content = stream.read(limits.MAX_BYTES + 1)
        limits.within(len(content), limits.MAX_BYTES, "the unpacked size")
        marks = sum(map(content.count, b"[{:"))
        limits.within(marks, limits.MAX_MARKS, "the number of lists, objects and keys")
        return json.loads(content, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise Malformed("nested far deeper than the format allows") from None
    except (OSError, EOFError, zlib.error) as error:
        raise Malformed(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
    except ValueError as error:
        raise Malformed(f"not JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(dict(pairs)) == len(pairs), "an object has the same key twice")
    return dict(pairs)


def check_syntax(document: Any) -> None:
    expect(isinstance(document, dict) and document.get("format") == FORMAT, "not a certificate")
    expect(document.get("version") in (1, VERSION), "version: this checker reads versions 1 and 2")
    _match(document, _CERTIFICATE, "certificate")
    expect(
        document["version"] >= least_version(document["blocks"]), "version 1 has no cuts or prices"
    )


def least_version(blocks: list[dict[str, Any]]) -> int:
    has_cuts = any("cuts" in step for block in blocks for step in block.get("steps", ()))
    return 2 if has_cuts or any("prices" in block for block in blocks) else 1


def count_recurrences(document: dict[str, Any]) -> int:
    return sum(block["method"] == "recurrence" for block in document["blocks"])


def _match(value: Any, pattern: Any, place: str) -> None:
    if isinstance(pattern, tuple):
        tag = next(iter(pattern[0]))
        fitting = [one for one in pattern if isinstance(value, dict) and value.get(tag) == one[tag]]
        expect(fitting, f"{place}: no known {tag}")
        _match(value, max(fitting, key=lambda one: one.keys() == value.keys()), place)
    elif isinstance(pattern, dict):
        has_keys = isinstance(value, dict) and value.keys() == pattern.keys()
        expect(has_keys, f"{place}: expected exactly the keys {', '.join(pattern)}")
        for key, inner in pattern.items():
            _match(value[key], inner, f"{place}.{key}")
    elif isinstance(pattern, list):
        expect(isinstance(value, list), f"{place}: expected a list")
        if not (pattern[0] is int and all(map(_is_integer, value))):
            for number, item in enumerate(value):
                _match(item, pattern[0], f"{place}[{number}]")
    elif pattern is int:
        expect(_is_integer(value), f"{place}: expected an integer, below 2^62 in size")
    else:
        expect(isinstance(value, str), f"{place}: expected a string")


def _is_integer(value: Any) -> bool:
    return type(value) is int and abs(value) < _TOO_LARGE
