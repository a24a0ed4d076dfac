"""A tree as NEXUS. `Phylogeny` spells its own Newick."""

from msadh.model.phylogeny import Phylogeny
from msadh.text.quoting import nexus_word


def to_nexus(tree: Phylogeny) -> str:
    """A TAXA and a TREES block. Leaves go by number, since a name may itself be a number."""
    names = [nexus_word(name) for name in tree.instance.taxa]
    labels = [
        nexus_word(name) if taxon is None else str(taxon + 1)
        for name, taxon in zip(tree.names, tree.taxa, strict=True)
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
        f"  TREE msadh = [&R] {tree._nested(labels)}",
        "END;",
    ]
    return "\n".join(lines) + "\n"
