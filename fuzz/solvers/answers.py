"""Read what someone else's solver printed."""

import json
import math
import re

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.newick import parse_tree
from msadh.text.display import shorten

from ..checks.property import Violation

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_COST_LINE = re.compile(rf"(?:cost\s*[:=]?\s*)?({_NUMBER.pattern})", re.IGNORECASE)
_TREE_START = re.compile(r"\(|\[&\w\]|'?t1'?(?::\S+)?;$")


def read_answer(output: str, instance: Instance) -> tuple[float | None, float | None]:
    """The cost that it states and the cost of its tree, of which it must give at least one."""
    cost, newick = _from_json(output) or _from_lines(output)
    if cost is None and newick is None:
        shown = repr(shorten(output.strip(), 200)) if output.strip() else "nothing"
        raise Violation(f"it gave neither a cost nor a Newick tree, but {shown}")
    if cost is not None and not math.isfinite(cost):
        raise Violation(f"its cost is {cost}")
    if newick is None:
        return cost, None
    try:
        return cost, instance.to_cost(parse_tree(newick, instance).units(instance))
    except InputError as error:
        raise Violation(f"its tree {shorten(newick, 200)!r} is invalid: {error}") from None


def _from_json(output: str) -> tuple[float | None, str | None] | None:
    try:
        answer = json.loads(output, parse_int=float)
    except (ValueError, RecursionError):
        return None
    if not isinstance(answer, dict):
        return None
    cost, newick = answer.get("cost"), answer.get("newick")
    return cost if isinstance(cost, float) else None, newick if isinstance(newick, str) else None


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
