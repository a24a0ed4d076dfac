"""The tree that every output must describe, worked out apart from the writers."""

import re
from collections import Counter
from typing import NamedTuple

from msadh.model import bits
from msadh.model.arborescence import Arborescence

from ..checks.property import Violation, expect

_TOKEN = r"'(?:[^']|'')*'|[(),:;]|[^\s(),:;'\[\]{}]+"


class WrittenNode(NamedTuple):
    """As Newick has it. The top node has no parent and no length."""

    name: str
    parent: int | None
    length: str | None
    is_leaf: bool


class Node(NamedTuple):
    """`gained` lists the characters that are new on the edge into it, and `units` their weight."""

    name: str
    parent: str | None
    is_taxon: bool
    state: int
    gained: list[int]
    units: int
    taxa_below: int


def read_newick(text: str, never_bare: str = "_") -> list[WrittenNode]:
    """The nodes in preorder. It is strict: no blanks, no comments, and no bare underscore."""
    tokens = re.findall(_TOKEN.format(never_bare), text)
    expect("".join(tokens) == text and tokens[-1:] == [";"], f"{text[:80]!r} is not plain Newick")
    nodes: list[WrittenNode] = []
    unclosed: list[int] = []
    place, starts_node = 0, True
    while (token := tokens[place]) != ";":
        place += 1
        expect((token in ",)") != starts_node, f"a stray {token!r} in the Newick")
        starts_node = token in "(,"
        if token == ",":
            continue
        if token == ")":
            expect(unclosed, "the Newick closes a bracket too many")
            number, token, place = unclosed.pop(), tokens[place], place + 1
        else:
            number = len(nodes)
            nodes.append(WrittenNode("", unclosed[-1] if unclosed else None, None, token != "("))
            if token == "(":
                unclosed.append(number)
                continue
        length = tokens[place + 1] if tokens[place] == ":" else None
        place += 2 * (length is not None)
        name = token[1:-1].replace("''", "'") if token[0] == "'" else token
        nodes[number] = nodes[number]._replace(name=name, length=length)
    expect(not unclosed and place == len(tokens) - 1, "the Newick ends too soon")
    return nodes


def draw(tree: Arborescence, branches: list[WrittenNode]) -> list[Node]:
    """Hold the branches' clades against the tree's, and give each the state that the tree has.

    Only the ancestors' names and the order of the nodes are taken from `branches`.
    """
    instance = tree.instance
    leaves = [branch.name for branch in branches if branch.is_leaf]
    expect(Counter(leaves) == Counter(instance.taxa), "the leaves are not the taxa, once each")
    expect(len({branch.name for branch in branches}) == len(branches), "two nodes share a name")
    row_of = {name: row for row, name in enumerate(instance.taxa)}
    clades = [branch.is_leaf and 1 << row_of[branch.name] for branch in branches]
    for number in range(len(branches) - 1, 0, -1):
        if (parent := branches[number].parent) is None:
            raise Violation("there is a second tree")
        clades[parent] |= clades[number]
    state_of = _states_of_clades(tree)
    inner = [clade for clade, branch in zip(clades, branches, strict=True) if not branch.is_leaf]
    expect(sorted(inner[1:]) == sorted(state_of), "the clades are not those of the tree")

    nodes = [Node(branches[0].name, None, False, 0, [], 0, instance.num_taxa)]
    for (name, parent, _, is_leaf), clade in zip(branches[1:], clades[1:], strict=True):
        state = tree.nodes[tree.placement[row_of[name]]] if is_leaf else state_of[clade]
        above = nodes[parent or 0]
        gained = bits.members(state & ~above.state)
        units = sum(instance.weights[character] for character in gained)
        nodes.append(Node(name, above.name, is_leaf, state, gained, units, clade.bit_count()))
    return nodes


def _states_of_clades(tree: Arborescence) -> dict[int, int]:
    """For each clade of two taxa or more below the root, the last vertex above all of them."""
    clades = [0] * len(tree.nodes)
    for taxon, node in enumerate(tree.placement):
        clades[node] |= 1 << taxon
    for node in range(len(clades) - 1, 0, -1):
        clades[tree.parents[node]] |= clades[node]
    below_root = zip(clades[1:], tree.nodes[1:], strict=True)
    return {clade: state for clade, state in below_root if clade.bit_count() > 1}
