"""Arbitrary trees and covers, for the statements that are about every one."""

import random

from msadh.claims.case import Case
from msadh.model import bits
from msadh.paper.hypercube import Tree, is_ancestor

_TRIES = 8
_SHORT_PATH = 12
_MANY_NODES = 2_000
_FEW_ENTRIES = 2_000


def arbitrary_tree(case: Case, rng: random.Random) -> Tree:
    """Hang each terminal from a random ancestor, by a path in random order. Seldom optimal."""
    tree: Tree = {}
    nodes = [0]
    for terminal in rng.sample(sorted(case.terminals), len(case.terminals)):
        case.deadline.check()
        drawn = rng.choices(nodes, k=_TRIES)
        top = next((node for node in drawn if is_ancestor(node, terminal)), 0)
        gains = bits.members(terminal ^ top)
        rng.shuffle(gains)
        stride = 1 + len(gains) // _SHORT_PATH if len(tree) < _MANY_NODES else len(gains)
        vertex = terminal
        while vertex and vertex not in tree:
            tree[vertex] = vertex ^ bits.from_members(gains[-stride:])
            del gains[-stride:]
            nodes.append(vertex)
            vertex = tree[vertex]
    return tree


def minimal_cover(case: Case, rng: random.Random) -> int:
    """What a random maximal independent set leaves of the conflict graph."""
    cover = 0
    for character in rng.sample(sorted(case.conflicts), len(case.conflicts)):
        if not cover >> character & 1:
            cover |= case.conflicts[character]
    return cover


def num_samples(case: Case) -> int:
    return 3 if len(case.terminals) * case.dimension <= _FEW_ENTRIES else 1
