"""Read and score what someone else's solver printed or returned."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any, NamedTuple

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.text.display import format_cost, shorten

from ..checks.margins import notes
from ..checks.property import Violation
from .arcs import Arcs, read_arcs, read_graph, units_of

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_COST_LINE = re.compile(rf"(?:cost\s*[:=]?\s*)?({_NUMBER.pattern})", re.IGNORECASE)
_TREE_START = re.compile(r"\(|\[&\w\]|'?t1'?(?::\S+)?;$")
_ARC_LINE = re.compile(r"([01]+)\s*->\s*([01]+)")
_KEYS = {"cost", "newick", "arcs"}
# Programs print real costs to a few decimals. Whole costs must match exactly.
_REAL_TOLERANCE = 1e-3
_ROUNDING = 1e-6


class Reply(NamedTuple):
    """The cost that a solver states, and its tree as arcs or Newick text."""

    cost: float | None = None
    tree: Arcs | str | None = None


def cost_of(instance: Instance, answer: object) -> float:
    """The cost of a solver's answer. The claim fails if it is not a tree of this matrix.

    Parameters
    ----------
    answer
        Hypercube arcs, as (parent, child) pairs or a dict from child to parent; a networkx graph;
        Newick text; a `Result` or an `Arborescence`; or a bare cost. A vertex is an int whose bit
        j is column j, a string or tuple of 0s and 1s, or a set of columns.
    """
    cost = score(read_object(answer, instance), instance)
    if instance is notes.matrix:
        notes.costs.append(cost)
    return cost


def tolerance(instance: Instance) -> float:
    return _ROUNDING if instance.scale == 1 else _REAL_TOLERANCE


def score(answer: Reply, instance: Instance) -> float:
    """The cost of its tree, if it has one, which must then agree with what it states."""
    cost, tree = answer
    notes.answer = instance, tree
    if cost is not None and not math.isfinite(cost):
        raise Violation(f"its cost is {cost}")
    if tree is not None:
        stated, cost = cost, instance.to_cost(_units(tree, instance))
        if stated is not None and abs(stated - cost) > tolerance(instance):
            raise Violation(
                f"it says {format_cost(stated)}, but its tree costs {format_cost(cost)}"
            )
    assert cost is not None
    return cost


def _units(tree: Arcs | str, instance: Instance) -> int:
    if not isinstance(tree, str):
        return units_of(tree, instance)
    from msadh.readers.newick import parse_tree

    try:
        return parse_tree(tree, instance).units(instance)
    except InputError as error:
        raise Violation(f"its tree {shorten(tree, 200)!r} is invalid: {error}") from None


def read_object(answer: Any, instance: Instance) -> Reply:
    """What a function returned."""
    if isinstance(answer, Number) and not isinstance(answer, bool | complex):
        return Reply(answer if type(answer) is int else float(answer))  # type: ignore[arg-type]
    if isinstance(answer, Mapping) and _KEYS & answer.keys():
        return _from_fields(answer, instance) or _neither(str(answer))
    if hasattr(answer, "is_directed"):
        return Reply(None, read_graph(answer, instance))
    if hasattr(answer, "unit_edges"):
        return Reply(None, answer.edges())
    if hasattr(answer, "cost") or hasattr(answer, "newick"):
        fields = {key: getattr(answer, key, None) for key in _KEYS}
        return _from_fields(fields, instance) or _neither(str(fields))
    if hasattr(answer, "to_newick"):
        return read_text(answer.to_newick(), instance)
    if hasattr(answer, "tree"):
        return read_object(answer.tree, instance)
    if (
        isinstance(answer, Iterable)
        and not isinstance(answer, str)
        and getattr(answer, "ndim", None) != 0
    ):
        return Reply(None, read_arcs(answer, instance.num_characters))
    return read_text(str(answer), instance)


def read_text(output: str, instance: Instance) -> Reply:
    """What a command printed."""
    try:
        fields = json.loads(output)
    except (ValueError, RecursionError):
        fields = None
    if isinstance(fields, dict):
        return _from_fields(fields, instance) or _neither(output)
    cost, tree = _from_lines(output)
    matches = (_ARC_LINE.fullmatch(line.strip()) for line in output.splitlines())
    width = instance.num_characters
    arcs = [match.groups() for match in matches if match and len(match[1]) == width]
    # The tree of a matrix with no 1 has no arc to print.
    if tree is None and (arcs or (cost is None and not (instance.present or output.strip()))):
        return Reply(cost, read_arcs(arcs, width))
    return _neither(output) if cost is None and tree is None else Reply(cost, tree)


def _neither(output: str) -> Reply:
    shown = repr(shorten(output.strip(), 200)) if output.strip() else "nothing"
    raise Violation(f"it gave neither a cost nor a tree, but {shown}")


def _from_fields(fields: Mapping[str, Any], instance: Instance) -> Reply | None:
    cost, tree = fields.get("cost"), fields.get("newick")
    try:
        cost = None if isinstance(cost, bool | str) else float(cost)  # type: ignore[arg-type]
    except (TypeError, OverflowError):
        cost = None
    if not isinstance(tree, str):
        arcs = fields.get("arcs")
        tree = read_arcs(arcs, instance.num_characters) if isinstance(arcs, Iterable) else None
    return None if cost is None and tree is None else Reply(cost, tree)


def _from_lines(output: str) -> tuple[float | None, str | None]:
    """The last line that is a cost, and the last tree, which may span lines."""
    cost, newick = None, None
    pieces: list[str] = []
    depth = 0
    for line in map(str.strip, output.splitlines()):
        if depth <= 0 and not line.startswith((":", ";")):
            pieces, depth = [], 0
        if pieces or _TREE_START.match(line):
            pieces.append(line)
            depth += line.count("(") - line.count(")")
            if line.endswith(";"):
                newick, depth = "".join(pieces), 0
        elif match := _COST_LINE.fullmatch(line):
            cost = float(match[1])
    return cost, newick
