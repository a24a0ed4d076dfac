"""Read a certificate and check its syntax. What it says is judged elsewhere."""

import gzip
import hashlib
import json
import os
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = "msadh-certificate"
VERSION = 1
MAX_BYTES = 256 << 20
MAX_INTEGER = 1 << 62


class Malformed(Exception):
    """Not a certificate, or past a limit. Nothing follows about the matrix."""


class Refuted(Exception):
    """A well-formed certificate with a step that does not hold."""


class Matrix(NamedTuple):
    """For each taxon its 1s, and its 1s and unknowns, with character j at bit j."""

    must: Sequence[int]
    allowed: Sequence[int]
    weights: Sequence[int]
    scale: int = 1

    def digest(self) -> str:
        lines = [f"{len(self.must)} {len(self.weights)} {self.scale}"]
        lines.append(" ".join(map(str, self.weights)))
        lines += (f"{m:x} {a:x}" for m, a in zip(self.must, self.allowed, strict=True))
        return hashlib.sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Refuted(failure)


def _expect(condition: object, fault: str) -> None:
    if not condition:
        raise Malformed(fault)


# A list stands for any number of its one item, and a tuple for a choice among objects.
_POTENTIALS = {"terminals": [int], "states": [int], "values": [int]}
_STEP = (
    {"rule": "bound", **_POTENTIALS},
    {"rule": "fix", "cutoff": int, **_POTENTIALS},
    {"rule": "split", "parts": [[int]]},
    {"rule": "branch", "state": int},
)
_BLOCK = (
    {"method": "recurrence", "characters": [int], "taxa": [int]},
    {"method": "graph", "characters": [int], "unit": int, "precision": int}
    | {"states": [[int]], "steps": [_STEP]},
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
            _expect(os.fstat(file.fileno()).st_size <= MAX_BYTES, "larger than the limit, 256 MiB")
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            content = stream.read(MAX_BYTES + 1)
        _expect(len(content) <= MAX_BYTES, "unpacks to more than the limit, 256 MiB")
        return json.loads(content, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise Malformed("nested far deeper than the format's 6 levels") from None
    except (OSError, EOFError, zlib.error) as error:
        raise Malformed(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
    except ValueError as error:
        raise Malformed(f"not JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    _expect(len(dict(pairs)) == len(pairs), "an object has the same key twice")
    return dict(pairs)


def check_syntax(document: Any) -> None:
    _expect(isinstance(document, dict) and document.get("format") == FORMAT, "not a certificate")
    _expect(document.get("version") == VERSION, f"version: this checker reads version {VERSION}")
    _match(document, _CERTIFICATE, "certificate")


def _match(value: Any, pattern: Any, place: str) -> None:
    if isinstance(pattern, tuple):
        tag = next(iter(pattern[0]))
        fitting = [one for one in pattern if isinstance(value, dict) and value.get(tag) == one[tag]]
        _expect(fitting, f"{place}: no known {tag}")
        _match(value, fitting[0], place)
    elif isinstance(pattern, dict):
        has_keys = isinstance(value, dict) and value.keys() == pattern.keys()
        _expect(has_keys, f"{place}: expected exactly the keys {', '.join(pattern)}")
        for key, inner in pattern.items():
            _match(value[key], inner, f"{place}.{key}")
    elif isinstance(pattern, list):
        _expect(isinstance(value, list), f"{place}: expected a list")
        for number, item in enumerate(value):
            if not (pattern[0] is int and _is_integer(item)):
                _match(item, pattern[0], f"{place}[{number}]")
    elif pattern is int:
        _expect(_is_integer(value), f"{place}: expected an integer, below 2^62 in size")
    else:
        _expect(isinstance(value, str), f"{place}: expected a string")


def _is_integer(value: Any) -> bool:
    return type(value) is int and abs(value) < MAX_INTEGER
