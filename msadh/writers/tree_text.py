"""Draw a small tree in the terminal."""

from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.text.display import format_support, printable, shorten
from msadh.writers.phylogeny import Phylogeny

MOST_TAXA = 40
TO_ASCII = str.maketrans("├└│─…", "|`|-~")

_LONGEST_NAME = 40


def to_text(tree: Arborescence, width: int = 100) -> str:
    """One node a line, with the changes on the edge into it. A star marks a repeated change."""
    phylogeny = Phylogeny.of(tree)
    last_child = dict(phylogeny.edges())
    has_star = False
    indents = {0: ""}
    lines = [phylogeny.names[0]]
    for parent, node in phylogeny.edges():
        is_last = last_child[parent] == node
        indents[node] = indents[parent] + ("   " if is_last else "│  ")
        name = shorten(printable(phylogeny.names[node]), _LONGEST_NAME)
        if node in phylogeny.support:
            name += f" ({format_support(phylogeny.support[node], 2)})"
        line = f"{indents[parent]}{'└─' if is_last else '├─'} {name}"
        changes = [
            printable(tree.instance.characters[j].name) + "*" * (tree.changes[j] > 1)
            for j in bits.members(phylogeny.gained(node))
        ]
        num_repeated = sum(tree.changes[j] > 1 for j in bits.members(phylogeny.gained(node)))
        if len(listing := " ".join(changes)) > max(width - len(line) - 4, 24):
            listing = f"{len(changes):,} changes, {num_repeated:,} repeated"
        else:
            has_star = has_star or num_repeated > 0
        lines.append(f"{line}  [{listing}]" if changes else line)
    if has_star:
        lines.append("* gained more than once in the tree")
    return "\n".join(lines)
