"""Trees as graphs: GraphML and DOT. Nodes are named as in the Newick."""

import re
from collections.abc import Sequence

from msadh.model.phylogeny import Phylogeny
from msadh.text.display import format_cost
from msadh.text.quoting import dot_string, xml_text
from msadh.writers.tree_text import aside, repeated_characters

_MOST_CHANGES_IN_A_LABEL = 6
_is_token = re.compile(r"[A-Za-z0-9._:-]+").fullmatch
_GRAPHML_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="is_taxon" for="node" attr.name="is_taxon" attr.type="boolean"/>
<key id="length" for="edge" attr.name="length" attr.type="double"/>
<key id="changes" for="edge" attr.name="changes" attr.type="string"/>"""
_GRAPHML_COLUMN = '<key id="{0}{1}" for="{2}" attr.name="{1}" attr.type="double"/>'


def to_graphml(tree: Phylogeny) -> str:
    # networkx's writer passes on control codes that no XML parser will read back.
    names = [xml_text(name) for name in tree.names]
    ids = _to_ids(tree.names)
    lines = [_GRAPHML_HEAD]
    for column in tree.columns:
        lines += [_GRAPHML_COLUMN.format(p, column, on) for p, on in (("", "node"), ("e.", "edge"))]
    lines.append('<graph edgedefault="directed">')

    def values(node: int, prefix: str = "") -> str:
        return "".join(f'<data key="{prefix}{k}">{x}</data>' for k, x in tree.values(node).items())

    for node, (name, taxon) in enumerate(zip(names, tree.taxa, strict=True)):
        lines.append(
            f'<node id="{ids[node]}"><data key="label">{name}</data>{values(node)}'
            f'<data key="is_taxon">{"false" if taxon is None else "true"}</data></node>'
        )
    for parent, node in tree.edges():
        lines.append(
            f'<edge source="{ids[parent]}" target="{ids[node]}">{values(node, "e.")}'
            f'<data key="length">{format_cost(tree.lengths[node])}</data>'
            f'<data key="changes">{xml_text(", ".join(tree.gained_names(node)))}</data></edge>'
        )
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def _to_ids(names: Sequence[str]) -> list[str]:
    """GraphML's schema wants an XML name token. A name that is one is its own id."""
    taken, ids = set(names), []
    for node, name in enumerate(names):
        if not _is_token(name):
            name = f"n{node}"
            while name in taken:
                name += "_"
        ids.append(name)
    return ids


def to_dot(tree: Phylogeny) -> str:
    """Edges are labelled with their changes, and are red where one of them is repeated."""
    repeated = repeated_characters(tree)
    lines = [
        "digraph tree {",
        "  rankdir=LR;",
        '  node [shape=box, style=rounded, height=0.3, fontname="Helvetica"];',
        '  edge [arrowhead=none, fontsize=10, fontname="Helvetica"];',
    ]
    for node, (name, taxon) in enumerate(zip(tree.names, tree.taxa, strict=True)):
        style = ', shape=plain, fontcolor="gray45"' if taxon is None else ""
        lines.append(f"  n{node} [label={dot_string(name + aside(tree, node))}{style}];")
    for parent, node in tree.edges():
        changes = tree.gained_names(node)
        is_short = len(changes) <= _MOST_CHANGES_IN_A_LABEL
        label = ", ".join(changes) if is_short else f"{len(changes):,} changes"
        style = ', color="firebrick"' if tree.gained(node) & repeated else ""
        lines.append(f"  n{parent} -> n{node} [label={dot_string(label)}{style}];")
    return "\n".join([*lines, "}", ""])
