"""A tree as the paper's algorithms give it: arcs of the hypercube, or a networkx graph."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.text.display import shorten
from msadh_oracles.tree import TreeError, check_tree

from ..checks.property import Violation, expect

Arcs = list[tuple[int, int]]


def units_of(arcs: Arcs, instance: Instance) -> int:
    """The cost of arcs that the validator accepts."""
    try:
        return check_tree(instance.must, instance.allowed, instance.weights, arcs)
    except TreeError as error:
        raise Violation(f"its tree is invalid: {error}") from None


def read_arcs(pairs: Iterable[Any] | Mapping[Any, Any], width: int) -> Arcs:
    """(parent, child) pairs, or each child's parent. An arc that is given twice counts once."""
    if isinstance(pairs, Mapping):
        pairs = [(parent, child) for child, parent in pairs.items() if parent is not None]
    arcs: dict[tuple[int, int], None] = {}
    for pair in pairs:
        try:
            tail, head = pair
        except (TypeError, ValueError):
            raise Violation(f"{shorten(repr(pair), 80)} is not a pair of vertices") from None
        if not (type(tail) is type(head) is int):
            tail, head = _vertex(tail, width), _vertex(head, width)
        arcs[tail, head] = None
    return list(arcs)


def _vertex(node: Any, width: int) -> int:
    vertex = _try_vertex(node, width)
    if vertex is None:
        raise Violation(
            f"{shorten(repr(node), 80)} is not a vertex: give an int, {width} digits 0 or 1, "
            "or a set of columns"
        )
    return vertex


def _try_vertex(node: Any, width: int) -> int | None:
    if isinstance(node, Integral):
        return int(node)
    if isinstance(node, set | frozenset):
        is_columns = all(isinstance(j, Integral) and 0 <= int(j) < width for j in node)
        return bits.from_members(map(int, node)) if is_columns else None
    digits = {0: "0", 1: "1", "0": "0", "1": "1"}
    try:
        text = "".join([digits[entry] for entry in node])
    except (KeyError, TypeError):
        return None
    return bits.from_string(text) if len(text) == width else None


def read_graph(graph: Any, instance: Instance) -> Arcs | str:
    """The arcs if its nodes are vertices or have `bits`. Newick, if its leaves are the taxa."""
    width = instance.num_characters
    labels = dict(graph.nodes(data="bits"))
    if labels and None not in labels.values():
        vertex = {node: _vertex(label, width) for node, label in labels.items()}
    elif graph.is_directed() and any(name in graph for name in instance.taxa):
        return _to_newick(graph, instance)
    else:
        vertex = {node: _vertex(node, width) for node in graph}
    # A taxon may hang from its vertex by an edge of no length.
    arcs = [(vertex[u], vertex[v]) for u, v in graph.edges() if u == v or vertex[u] != vertex[v]]
    return read_arcs(arcs if graph.is_directed() else map(sorted, arcs), width)


def _to_newick(graph: Any, instance: Instance) -> str:
    import networkx

    expect(networkx.is_arborescence(graph), "its graph is not a rooted tree")
    text: dict[object, str] = {}
    for node in reversed(list(networkx.topological_sort(graph))):
        parts = [text.pop(child) for child in graph[node]]
        if node in instance.taxa or not parts:
            parts.append("'" + str(node).replace("'", "''") + "'")
        text[node] = f"({','.join(parts)})"
    return text.popitem()[1] + ";"
