"""Decide from the definition whether some edges form an arborescence that reaches every taxon."""

from collections.abc import Iterable, Sequence

from .matrix import Edge, serves, weigher

_SHOWN_DIGITS = 80


class TreeError(Exception):
    """The edges are not a Steiner arborescence of the matrix. The message says why."""


def check_tree(
    must: Sequence[int],
    allowed: Sequence[int],
    weights: Sequence[int],
    edges: Iterable[Edge],
    vertices: Sequence[int] | None = None,
) -> int:
    """The cost of a valid tree.

    Edges are (parent bits, child bits) in any order, and may gain several characters.
    `vertices` gives each taxon's bits; without it, each taxon is looked for among the nodes.
    """
    nodes = {0}
    tails = set()
    digits: list[int] = []
    width = len(weights)
    for tail, head in edges:
        if tail < 0 or head < 0 or head >> width:
            raise TreeError(f"an edge leaves the hypercube of dimension {width}")
        if tail & head != tail or tail == head:
            raise TreeError(
                f"the edge {_show(tail, width)} > {_show(head, width)} "
                "must gain a character and lose none"
            )
        if head in nodes:
            raise TreeError(f"the node {_show(head, width)} has two parents")
        nodes.add(head)
        tails.add(tail)
        _count(digits, head ^ tail)
    # Every parent is smaller than its child, so following parents can only end at the root.
    if orphans := tails - nodes:
        raise TreeError(f"the node {_show(min(orphans), width)} is not joined to the root")

    if vertices is not None and len(vertices) != len(must):
        raise TreeError(f"{len(vertices)} taxa are placed, but the matrix has {len(must)}")
    for taxon, row in enumerate(zip(must, allowed, strict=True)):
        if vertices is not None:
            if not serves(vertices[taxon], row):
                raise TreeError(f"taxon {taxon + 1} is placed on a node that contradicts its row")
            is_reached = vertices[taxon] in nodes
        else:
            is_reached = row[0] in nodes or any(serves(node, row) for node in nodes)
        if not is_reached:
            raise TreeError(f"taxon {taxon + 1} is not in the tree")
    weigh = weigher(weights)
    return sum(weigh(characters) << place for place, characters in enumerate(digits))


def _count(digits: list[int], carry: int) -> None:
    """Add 1 to the count of each character given. Bit j of `digits[k]` is digit k of j's count."""
    for place, digit in enumerate(digits):
        digits[place], carry = digit ^ carry, digit & carry
        if not carry:
            return
    digits.append(carry)


def _show(vertex: int, width: int) -> str:
    digits = format(vertex, f"0{width}b")[::-1]
    return digits if len(digits) <= _SHOWN_DIGITS else digits[: _SHOWN_DIGITS - 3] + "..."
