"""The kinds of generated case, and how each is identified, saved, read back and made smaller."""

import hashlib
import json
import random
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from msadh.errors import InputError
from msadh.model.instance import Instance

from .smaller import smaller_bytes, smaller_matrices

_DATA_COMMENT = re.compile(r"\[msadh-fuzz-1 ([^\s\]]+)\]")
_MOST_SHOWN = 20_000


class Step(NamedTuple):
    """Makes a simpler case, or None if it turns out to be no simpler."""

    take: Callable[[], Any]


def taken(step: Any) -> Any:
    """The case that `Kind.smaller` offered, or None."""
    return step.take() if isinstance(step, Step) else step


@dataclass(frozen=True)
class Kind:
    """A kind of case. Cases must pickle.

    Attributes
    ----------
    save
        Gives a file's suffix and content.
    key
        Equal for cases that count as one. Its repr must be the same in every process.
    show
        The case in a few lines, for a report.
    smaller
        Strictly simpler cases, the boldest first. One that is dear to make may come as a `Step`.
    shrink_by_hypothesis
        Let Hypothesis shrink the case before `smaller` does.
    rows
        The number of distinct rows, if the case has a matrix.
    attachments
        More files to save beside the case, by the endings of their names.
    matrix
        The case as an Instance, if it is just that.
    nearby
        A random small edit of a case that is no bare Instance, for the worst-case search.
    steer
        From some cases, a matrix and a number of seconds, the case that is nearest to that matrix.
    """

    save: Callable[[Any], tuple[str, bytes]]
    load: Callable[[Path], Any]
    key: Callable[[Any], object] = lambda case: case
    show: Callable[[Any], str] = repr
    smaller: Callable[[Any], Iterable[Any]] = lambda case: ()
    shrink_by_hypothesis: bool = True
    rows: Callable[[Any], int | None] = lambda case: None
    attachments: Callable[[Any], Mapping[str, bytes]] = lambda case: {}
    matrix: Callable[[Any], Instance | None] = lambda case: None
    nearby: Callable[[Any, random.Random], Any] | None = None
    steer: Callable[[list[Any], Instance, float], Any] | None = None

    def digest(self, case: Any) -> bytes:
        return hashlib.blake2b(repr(self.key(case)).encode(), digest_size=8).digest()


def rng_for(instance: Instance) -> random.Random:
    """Random choices that the matrix alone replays.

    They outlast the loss of a duplicate row or a zero column, so those can be shrunk away.
    """
    rows = set(zip(instance.must, instance.allowed, strict=True))
    levels = sorted((must.bit_count(), allowed.bit_count()) for must, allowed in rows if must)
    return random.Random(str(levels))


def count_distinct_rows(instance: Instance) -> int:
    return len(set(zip(instance.must, instance.allowed, strict=True)))


def _matrix_key(instance: Instance) -> object:
    # In hexadecimal, because Python refuses to write very long integers in decimal.
    rows = sorted(zip(map(hex, instance.must), map(hex, instance.allowed), strict=True))
    return rows, instance.weights, instance.scale


def _show_matrix(instance: Instance) -> str:
    if not (instance.num_taxa and instance.num_characters):
        return f"({instance.num_taxa} taxa, {instance.num_characters} characters)"
    if instance.num_taxa * instance.num_characters > _MOST_SHOWN:
        return f"({instance.num_taxa:,} taxa, {instance.num_characters:,} characters)"
    text = " ".join(instance.to_strings())
    if not instance.is_unit_weight:
        text += " with weights " + " ".join(str(instance.to_cost(w)) for w in instance.weights)
    return text


def _matrix_text(instance: Instance, format: str) -> bytes:
    from msadh.writers.matrices import to_matrix_text

    return to_matrix_text(instance, format=format).encode()


def _save_matrix(instance: Instance) -> tuple[str, bytes]:
    if instance.is_unit_weight and instance.num_taxa and instance.num_characters:
        return ".csv", _matrix_text(instance, "csv")
    return ".nex", _matrix_text(instance, "nexus")


def _load_matrix(path: Path) -> Instance:
    from msadh.readers.files import read_matrix

    return read_matrix(path)


def _load_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", str(path)) from None


def _save_with_data(case: tuple[Instance, Any]) -> tuple[str, bytes]:
    comment = f"[msadh-fuzz-1 {quote(json.dumps(case[1], separators=(',', ':')), safe=',:')}]\n"
    return ".nex", _matrix_text(case[0], "nexus") + comment.encode()


def _load_with_data(path: Path) -> tuple[Instance, Any]:
    comments = _DATA_COMMENT.findall(_load_bytes(path).decode(errors="replace"))
    try:
        data = json.loads(unquote(comments[-1]))
    except (IndexError, ValueError):
        raise InputError("this property needs a file that msadh-fuzz saved", str(path)) from None
    return _load_matrix(path), data


MATRIX = Kind(
    _save_matrix,
    _load_matrix,
    _matrix_key,
    _show_matrix,
    smaller_matrices,
    shrink_by_hypothesis=False,
    rows=count_distinct_rows,
    matrix=lambda case: case,
)
"""An Instance."""

MATRIX_AND_DATA = Kind(
    _save_with_data,
    _load_with_data,
    key=lambda case: (_matrix_key(case[0]), case[1]),
    show=lambda case: f"{_show_matrix(case[0])} and {json.dumps(case[1])}",
    smaller=lambda case: ((matrix, case[1]) for matrix in smaller_matrices(case[0])),
    rows=lambda case: count_distinct_rows(case[0]),
)
"""An Instance and a JSON value, saved as a NEXUS matrix with the value in a comment."""

BYTES = Kind(lambda case: (".bin", case), _load_bytes, smaller=smaller_bytes)
"""The content of a file."""
