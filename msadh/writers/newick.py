"""Trees as Newick, alone or inside a NEXUS file."""

from collections.abc import Sequence
from functools import cache

from msadh.model.arborescence import Arborescence
from msadh.writers.display import format_cost, format_support
from msadh.writers.phylogeny import Phylogeny
from msadh.writers.quoting import newick_word, nexus_word


def to_newick(tree: Arborescence) -> str:
    """Each taxon is one leaf, the top node is the all-zero root, and lengths sum to the cost."""
    phylogeny = Phylogeny.of(tree)
    return _nest(phylogeny, [newick_word(name) for name in phylogeny.names])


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

    instance = phylogeny.instance
    spell_length = cache(lambda gained: format_cost(instance.to_cost(instance.units_of(gained))))

    support = {node: format_support(share) for node, share in phylogeny.support.items()}

    def describe(node: int) -> str:
        return f"{support.get(node, labels[node])}:{spell_length(phylogeny.gained(node))}"

    pieces = ["("]
    unclosed = [0]
    for parent, node in phylogeny.edges():
        while unclosed[-1] != parent:
            pieces.append(")" + describe(unclosed.pop()))
        if node != parent + 1:
            pieces.append(",")
        if phylogeny.taxa[node] is None:
            pieces.append("(")
            unclosed.append(node)
        else:
            pieces.append(describe(node))
    pieces.extend(")" + describe(node) for node in reversed(unclosed[1:]))
    if 1 in support and phylogeny.parents.count(0) == 1:
        # Programs that want a binary tree refuse a top node with one child.
        return "".join(pieces[1:]) + ";"
    return "".join(pieces) + f"){support.get(0, labels[0])};"
