"""The comments at the top of a model, which map its variables to vertices and arcs."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..matrix import Edge, Row, TooLarge, union
from ..network import Network

VERSION = 1
MAX_DIGITS = 50_000_000
# CPLEX reads no more than 255 letters of a line.
_MAX_LINE = 240


class Subject(NamedTuple):
    """A matrix's names, and the graph that holds an optimal tree of it."""

    network: Network
    characters: Sequence[str]
    taxa: Sequence[tuple[str, Row]]
    scale: int
    """The units in a cost of 1."""


class ModelText(NamedTuple):
    text: str
    num_variables: int
    num_constraints: int


def decimal(units: int, scale: int) -> str:
    """A cost, exactly. The scale is a power of ten."""
    whole, rest = divmod(abs(units), scale)
    return "-" * (units < 0) + f"{whole}.{str(scale + rest)[1:]}".rstrip("0").rstrip(".")


def comments(
    subject: Subject, arcs: Mapping[Edge, object], purpose: Iterable[str], mark: str
) -> Iterator[str]:
    """`arcs` has each arc's variable. A record too long for one line goes on after a plus."""
    for record in (f"msadh-export {VERSION}", *purpose, *_records(subject, arcs)):
        for start in range(0, len(record), _MAX_LINE):
            yield f"{mark} {'+' * (start > 0)}{record[start : start + _MAX_LINE]}"


def _records(subject: Subject, arcs: Mapping[Edge, object]) -> Iterator[str]:
    network, width = subject.network, len(subject.characters)
    if width * len(network.ones) > MAX_DIGITS:
        raise TooLarge(f"the vertices have over {MAX_DIGITS:,} digits in all")
    yield "The map has four kinds of line: character NUMBER NAME; vertex NUMBER DIGITS;"
    yield "then taxon NAME VERTICES, at any of which it may sit; and arc VARIABLE TAIL HEAD COST."
    yield "The root is vertex 1. In a tree, a vertex also keeps each 1 of its parent."
    for number, name in enumerate(subject.characters, 1):
        yield f"character {number} {json.dumps(name)}"
    for number, ones in enumerate(network.ones, 1):
        yield f"vertex {number} {format(ones | 1 << width, 'b')[:0:-1]}"
    present = union(ones for ones, _ in network.sinks)
    for name, (ones, most) in subject.taxa:
        sinks = network.sinks[ones, most & present] if ones else [0]
        yield f"taxon {json.dumps(name)} {' '.join(str(sink + 1) for sink in sinks)}"
    for head, entering in enumerate(network.arcs):
        for units, tail in entering:
            if (tail, head) in arcs:
                cost = decimal(units, subject.scale)
                yield f"arc {arcs[tail, head]} {tail + 1} {head + 1} {cost}"
