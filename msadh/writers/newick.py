"""Trees as Newick, alone or inside a NEXUS file."""

from collections.abc import Sequence
from functools import cache
from itertools import chain

from msadh.model.arborescence import Arborescence
from msadh.text.display import format_cost, format_support
from msadh.text.quoting import newick_words, nexus_word
from msadh.writers.phylogeny import Phylogeny


def to_newick(tree: Arborescence) -> str:
    """Each taxon is one leaf, the top node is the all-zero root, and lengths sum to the cost."""
    phylogeny = Phylogeny.of(tree)
    return _nest(phylogeny, newick_words(phylogeny.names))


def to_nexus(tree: Arborescence) -> str:
    """A TAXA and a TREES block. Leaves go by number, since a name may itself be a number."""
    phylogeny = Phylogeny.of(tree)
    names = [nexus_word(name) for name in tree.instance.taxa]
    labels = [
        nexus_word(name) if taxon is None else str(taxon + 1)
        for name, taxon in zip(phylogeny.names, phylogeny.taxa, strict=True)
    ]
    if not names:
        return "#NEXUS\n"
    lines = [
        "#NEXUS",
        "BEGIN TAXA;",
        f"  DIMENSIONS NTAX={len(names)};",
        "  TAXLABELS",
        *(f"    {name}" for name in names),
        "  ;",
        "END;",
        "BEGIN TREES;",
        "  TRANSLATE",
        ",\n".join(f"    {number} {name}" for number, name in enumerate(names, 1)),
        "  ;",
        f"  TREE msadh = [&R] {_nest(phylogeny, labels)}",
        "END;",
    ]
    return "\n".join(lines) + "\n"


def _nest(phylogeny: Phylogeny, labels: Sequence[str]) -> str:
    if len(phylogeny) == 1:
        return ";"

    spell_length = cache(lambda units: f":{format_cost(phylogeny.instance.to_cost(units))}")
    if phylogeny.support:
        shares = phylogeny.support
        labels = [format_support(shares[n]) if n in shares else own for n, own in enumerate(labels)]
    # Programs that want a binary tree refuse a top node with one child.
    is_rootless = 1 in phylogeny.support and phylogeny.parents.count(0) == 1
    pieces = [] if is_rootless else ["("]
    unclosed, endings = [0], [[] if is_rootless else [")", labels[0]]]
    edges = zip(phylogeny.edges(), map(spell_length, phylogeny.units()), strict=True)
    for (parent, node), length in edges:
        while unclosed[-1] != parent:
            unclosed.pop()
            pieces += endings.pop()
        if node != parent + 1:
            pieces.append(",")
        if phylogeny.taxa[node] is None:
            pieces.append("(")
            unclosed.append(node)
            endings.append([")", labels[node], length])
        else:
            pieces += labels[node], length
    pieces += chain(*reversed(endings), ";")
    return "".join(pieces)
