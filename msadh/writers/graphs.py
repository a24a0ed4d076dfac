"""Trees as graphs: networkx, GraphML and DOT. Nodes are named as in the Newick."""

import re
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.text.display import format_cost, format_support
from msadh.text.quoting import dot_string, xml_text
from msadh.writers.phylogeny import Phylogeny

if TYPE_CHECKING:
    import networkx

_MOST_CHANGES_IN_A_LABEL = 6
_is_token = re.compile(r"[A-Za-z0-9._:-]+").fullmatch
_GRAPHML_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="is_taxon" for="node" attr.name="is_taxon" attr.type="boolean"/>
<key id="support" for="node" attr.name="support" attr.type="double"/>
<key id="length" for="edge" attr.name="length" attr.type="double"/>
<key id="changes" for="edge" attr.name="changes" attr.type="string"/>
<graph edgedefault="directed">"""


def to_networkx(tree: Arborescence, has_bits: bool = True) -> "networkx.DiGraph":
    """Nodes have `is_taxon` and `bits`; edges have `length` and `changes`."""
    import networkx

    phylogeny = Phylogeny.of(tree)
    names = phylogeny.names
    spell = cache(lambda state: bits.to_string(state, tree.instance.num_characters))
    graph = networkx.DiGraph(root=names[0], cost=tree.cost)
    for name, state, taxon in zip(names, phylogeny.states, phylogeny.taxa, strict=True):
        extra = {"bits": spell(state)} if has_bits else {}
        graph.add_node(name, is_taxon=taxon is not None, **extra)
    for node, support in phylogeny.support.items():
        graph.nodes[names[node]]["support"] = support
    for parent, node in phylogeny.edges():
        changes = phylogeny.gained_names(node)
        graph.add_edge(names[parent], names[node], length=phylogeny.length(node), changes=changes)
    return graph


def to_graphml(tree: Arborescence) -> str:
    # networkx's writer passes on control codes that no XML parser will read back.
    phylogeny = Phylogeny.of(tree)
    names = [xml_text(name) for name in phylogeny.names]
    ids = _to_ids(phylogeny.names)
    lines = [_GRAPHML_HEAD]
    for node, (name, taxon) in enumerate(zip(names, phylogeny.taxa, strict=True)):
        share = phylogeny.support.get(node)
        support = "" if share is None else f'<data key="support">{share}</data>'
        lines.append(
            f'<node id="{ids[node]}"><data key="label">{name}</data>{support}'
            f'<data key="is_taxon">{"false" if taxon is None else "true"}</data></node>'
        )
    for parent, node in phylogeny.edges():
        lines.append(
            f'<edge source="{ids[parent]}" target="{ids[node]}">'
            f'<data key="length">{format_cost(phylogeny.length(node))}</data>'
            f'<data key="changes">{xml_text(", ".join(phylogeny.gained_names(node)))}</data></edge>'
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


def to_dot(tree: Arborescence) -> str:
    """Edges are labelled with their changes, and are red where one of them is repeated."""
    phylogeny = Phylogeny.of(tree)
    repeated = bits.from_members(tree.bad_characters)
    lines = [
        "digraph tree {",
        "  rankdir=LR;",
        '  node [shape=box, style=rounded, height=0.3, fontname="Helvetica"];',
        '  edge [arrowhead=none, fontsize=10, fontname="Helvetica"];',
    ]
    for node, (name, taxon) in enumerate(zip(phylogeny.names, phylogeny.taxa, strict=True)):
        style = ', shape=plain, fontcolor="gray45"' if taxon is None else ""
        if node in phylogeny.support:
            name += f" ({format_support(phylogeny.support[node], 2)})"
        lines.append(f"  n{node} [label={dot_string(name)}{style}];")
    for parent, node in phylogeny.edges():
        changes = phylogeny.gained_names(node)
        is_short = len(changes) <= _MOST_CHANGES_IN_A_LABEL
        label = ", ".join(changes) if is_short else f"{len(changes):,} changes"
        style = ', color="firebrick"' if phylogeny.gained(node) & repeated else ""
        lines.append(f"  n{parent} -> n{node} [label={dot_string(label)}{style}];")
    return "\n".join([*lines, "}", ""])
