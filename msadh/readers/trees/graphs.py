"""Read a tree from a networkx graph, which is recognised without being imported."""

from numbers import Real
from typing import Any

from msadh.errors import InputError
from msadh.model.phylogeny import Phylogeny
from msadh.text.display import list_some


def is_graph(data: Any) -> bool:
    return all(hasattr(data, part) for part in ("is_directed", "adj", "nodes", "graph"))


def from_graph(graph: Any) -> Phylogeny:
    """Edges lead away from the root. An undirected graph names it in ``graph.graph["root"]``."""
    if graph.is_directed():
        roots = [node for node, degree in graph.in_degree if not degree]
    elif (roots := [graph.graph.get("root")])[0] not in graph:
        raise InputError("an undirected graph has no root: give it one as graph.graph['root']")
    if len(roots) != 1:
        found = f"{len(roots):,}: {list_some(list(map(str, roots)))}" if roots else "none"
        raise InputError(f"a tree has one node that no edge leads to, and this graph has {found}")
    parents: list[int] = []
    labels, lengths = [], []
    number: dict[Any, int] = {}
    stack: list[tuple[Any, Any]] = [(None, roots[0])]
    while stack:
        up, node = stack.pop()
        if number.setdefault(node, len(parents)) < len(parents):
            raise InputError(f"the graph is no tree: two paths lead to {str(node)!r}")
        data = graph.nodes[node]
        parents.append(number.get(up, -1))
        # Our GraphML has a node's name in its label, since not every name can be an id.
        labels.append(str(data.get("label", node) if "is_taxon" in data else node))
        length = None if up is None else graph.adj[up][node].get("length")
        lengths.append(float(length) if isinstance(length, Real) else None)
        below = [child for child in graph.adj[node] if graph.is_directed() or child != up]
        stack += [(node, child) for child in reversed(below)]
    if len(number) < len(graph):
        apart = [str(node) for node in graph if node not in number]
        raise InputError(f"the graph is no tree: no path from the root leads to {list_some(apart)}")
    return Phylogeny.from_labels(parents, labels, lengths)
