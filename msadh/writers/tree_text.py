"""Draw a small tree in the terminal."""

from msadh.model import bits
from msadh.model.phylogeny import Phylogeny
from msadh.text.display import format_support, printable, shorten

MOST_TAXA = 40
TO_ASCII = str.maketrans("├└│─…", "|`|-~")

_LONGEST_NAME = 40


def to_text(tree: Phylogeny, width: int = 100) -> str:
    """One node a line, with the changes on the edge into it. A star marks a repeated change."""
    last_child = dict(tree.edges())
    has_star = False
    indents = {0: ""}
    lines = [tree.names[0]]
    for parent, node in tree.edges():
        is_last = last_child[parent] == node
        indents[node] = indents[parent] + ("   " if is_last else "│  ")
        name = shorten(printable(tree.names[node]), _LONGEST_NAME)
        line = f"{indents[parent]}{'└─' if is_last else '├─'} {name}{aside(tree, node)}"
        changes = [
            printable(tree.instance.characters[j].name) + "*" * (tree.changes[j] > 1)
            for j in bits.members(tree.gained(node))
        ]
        num_repeated = sum(tree.changes[j] > 1 for j in bits.members(tree.gained(node)))
        if len(listing := " ".join(changes)) > max(width - len(line) - 4, 24):
            listing = f"{len(changes):,} changes, {num_repeated:,} repeated"
        else:
            has_star = has_star or num_repeated > 0
        lines.append(f"{line}  [{listing}]" if changes else line)
    if has_star:
        lines.append("* gained more than once in the tree")
    return "\n".join(lines)


def aside(tree: Phylogeny, node: int) -> str:
    """What follows a node's name: its value in the column that labels the tree, if it has one."""
    value = tree.values(node).get(tree.label_column or "")
    return "" if value is None else f" ({format_support(value, 2)})"


def repeated_characters(tree: Phylogeny) -> int:
    return bits.from_members(j for j, gains in enumerate(tree.changes) if gains > 1)
