"""Order a polytomy's children by likeness, for the plot.

In the file's order, cells of one sample stand together and look like a clade. Here children sort
by their changes, the commonest among them first, then by their missing entries, and last by a hash
of their names, which makes no pattern.
"""

from collections import Counter
from dataclasses import replace
from hashlib import blake2b
from typing import Any

from msadh.model import bits
from msadh.model.phylogeny import Phylogeny


def by_likeness(tree: Phylogeny) -> Phylogeny:
    """The same tree in another preorder."""
    children: list[list[int]] = [[] for _ in tree.parents]
    for parent, node in tree.edges():
        children[parent].append(node)
    instance, sizes = tree.instance, tree.clade_sizes
    # An ancestor goes by the least of its leaves, since its own name depends on the file's order.
    marks = [(0, b"")] * len(tree)
    for node in reversed(range(len(tree))):
        if (taxon := tree.taxa[node]) is None:
            marks[node] = min((marks[child] for child in children[node]), default=marks[node])
        else:
            name = blake2b(tree.names[node].encode(errors="backslashreplace"), digest_size=8)
            marks[node] = instance.allowed[taxon] ^ instance.must[taxon], name.digest()
    order, stack = [], [0]
    while stack:
        order.append(node := stack.pop())
        below = children[node]
        if len(below) > 2:
            ranks = _ranked_changes(tree, below)
            below.sort(key=lambda child: (ranks[child], sizes[child], marks[child]))
        stack += reversed(below)
    return _renumbered(tree, order)


def _ranked_changes(tree: Phylogeny, siblings: list[int]) -> dict[int, list[int]]:
    """Each sibling's changes, by their rank in how many of the siblings have them."""
    gains = {node: bits.members(tree.gained(node)) for node in siblings}
    counts = Counter(character for gained in gains.values() for character in gained)
    rank = {j: place for place, j in enumerate(sorted(counts, key=lambda j: (-counts[j], j)))}
    return {node: sorted(map(rank.__getitem__, gained)) for node, gained in gains.items()}


def _renumbered(tree: Phylogeny, order: list[int]) -> Phylogeny:
    def moved(values: Any) -> list[Any]:
        return [values[node] for node in order]

    number = {-1: -1} | {node: place for place, node in enumerate(order)}
    return replace(
        tree,
        parents=[number[parent] for parent in moved(tree.parents)],
        names=moved(tree.names),
        taxa=moved(tree.taxa),
        states=moved(tree.states),
        lengths=moved(tree.lengths),
        columns={name: moved(values) for name, values in tree.columns.items()},
    )
