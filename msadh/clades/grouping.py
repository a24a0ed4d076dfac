"""Resolve a tree's polytomies where that saves changes, and nowhere else.

The children that share an edit become a clade, the greatest saving first. Within one polytomy that
is the greedy method of Jones et al. 2020.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import and_, or_

from msadh.clades.consensus import Consensus
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.thresholds import clade_sizes


class _Edits:
    """By node: the characters that some taxon below has, and those that all of them may have."""

    def __init__(self, tree: Consensus, instance: Instance) -> None:
        blank, parent = [0] * (tree.num_nodes - tree.num_taxa), tree.parent.tolist()
        self.some, self.every = [*instance.must, *blank], [*instance.allowed, *[-1] * len(blank)]
        for node in tree.top_down()[:0:-1]:
            self.some[parent[node]] |= self.some[node]
            self.every[parent[node]] &= self.every[node]

    def append(self, children: list[int]) -> None:
        self.some.append(reduce(or_, (self.some[child] for child in children)))
        self.every.append(reduce(and_, (self.every[child] for child in children)))

    def held(self, node: int) -> int:
        return self.some[node] & self.every[node]


def group_shared_edits(tree: Consensus, instance: Instance) -> None:
    edits, waiting = _Edits(tree, instance), list(tree.families().items())
    while waiting:
        node, children = waiting.pop()
        if len(children) < 3:
            continue
        holders, lacked = defaultdict(list), ~edits.held(node)
        for child in children:
            for edit in bits.members(edits.held(child) & lacked):
                holders[edit].append(child)
        for group in _best_groups(holders, instance.weights):
            waiting.append((tree.gather(group), group))
            edits.append(group)


def _best_groups(holders: dict[int, list[int]], weights: tuple[int, ...]) -> Iterator[list[int]]:
    """Disjoint groups. A saving only falls as others take its holders, so it is checked late."""
    heap = [(weights[edit] * (1 - len(group)), edit) for edit, group in holders.items()]
    heapq.heapify(heap)
    taken: set[int] = set()
    while heap and heap[0][0] < 0:
        _, edit = heapq.heappop(heap)
        group = [child for child in holders[edit] if child not in taken]
        if len(group) == len(holders[edit]):
            taken.update(group)
            yield group
        else:
            holders[edit] = group
            heapq.heappush(heap, (weights[edit] * (1 - len(group)), edit))


def set_wrong_calls_apart(tree: Consensus, given: Instance, corrected: Instance) -> None:
    """In a wide polytomy, one wrong call would make every other child gain the edit by itself."""
    families = tree.families().items()
    if wide := [each for each in families if len(each[1]) >= clade_sizes.WIDE_POLYTOMY]:
        called, true = _Edits(tree, given), _Edits(tree, corrected)
        for node, children in wide:
            held = true.held(node)
            sound = [child for child in children if not held & ~called.every[child]]
            if len(children) / 2 < len(sound) < len(children):
                tree.gather(sound)
