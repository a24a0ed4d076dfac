"""Algorithm 5 and Remark 4 of arXiv:2110.02830: descend by hitting sets of parents.

The terminals of a level that have no terminal for a parent get the fewest parents that serve them
all, and so do those, down to the root. The descents of all levels are joined and pruned. With
minimum hitting sets the tree costs at most (ℓ_max - 2) p more than the optimum, and with
α-approximate ones at most α (ℓ_max - 1) p more.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from msadh.model import bits
from msadh.model.embedding import prune
from msadh.paper import steps
from msadh.paper.conflicts import equal_columns
from msadh.paper.hitting_set import (
    Family,
    greedy_hitting_set,
    matching_hitting_set,
    minimum_hitting_set,
)
from msadh.paper.hypercube import Terminals, Tree
from msadh.runtime.deadline import NEVER, Deadline

ParentSets = Callable[[Sequence[int]], Family]


class HittingSetFinder(NamedTuple):
    """`find` may return None when the minimum exceeds its second argument.

    `ratio` gives α from the level and the number of sets.
    """

    find: Callable[[Family, int | None, Deadline], set[int] | None]
    ratio: Callable[[int, int], Fraction | int] = lambda level, count: 1


def harmonic(count: int) -> Fraction:
    """H(count), rounded up: the exact fraction grows as long as the count."""
    unit = 2**40
    return Fraction(sum(-(-unit // term) for term in range(1, count + 1)), unit)


SEARCH = HittingSetFinder(minimum_hitting_set)
GREEDY = HittingSetFinder(
    lambda family, limit, deadline: greedy_hitting_set(family, deadline),
    lambda level, count: harmonic(count),
)
MATCHING = HittingSetFinder(
    lambda family, limit, deadline: matching_hitting_set(family), lambda level, count: level
)


class HittingTree(NamedTuple):
    tree: Tree
    min_steiner_nodes: int
    """A proved lower bound on the optimal number of Steiner nodes."""


def solve(
    terminals: Terminals,
    p: int | None = None,
    *,
    finder: HittingSetFinder = SEARCH,
    parent_sets: ParentSets | None = None,
    deadline: Deadline = NEVER,
) -> HittingTree | None:
    """None proves that every tree has more than p Steiner nodes. A tree may have more than p.

    `parent_sets` lists the parents on offer to each of a level's nodes. It must include those
    that two of the nodes share.
    """
    parent_sets = parent_sets or _UsefulParents(terminals, deadline)
    by_level = defaultdict(list)
    for terminal in sorted(terminals - {0}):
        by_level[terminal.bit_count()].append(terminal)
    union: Tree = {}
    min_steiner_nodes = 0
    for level in sorted(by_level):
        nodes = []
        for terminal in by_level[level]:
            deadline.check()
            parent = next((up for up in parents(terminal) if up in terminals), None)
            if parent is None:
                nodes.append(terminal)
            else:
                union[terminal] = parent
                steps.note("adopt", arc=(parent, terminal))
        for below in range(level - 1, 0, -1) if nodes else ():
            deadline.check()
            family = parent_sets(nodes)
            hitting: set[int] | None = set().union(*family)
            # Most steps of a long descent offer no choice, and need no search.
            if any(len(offered) > 1 for offered in family):
                hitting = finder.find(family, search_limit(len(nodes), p), deadline)
            if hitting is None:
                steps.note("no-hitting-set", level=below, p=p)
                return None
            if below == level - 1:
                # Every tree gives these terminals Steiner parents, and on this level alone.
                ratio = finder.ratio(level, len(nodes))
                if p is not None and proves_no(len(hitting), p, ratio):
                    steps.note("no-hitting-set", level=below, p=p)
                    return None
                min_steiner_nodes += math.ceil(Fraction(len(hitting)) / ratio)
            chosen = [min(offered & hitting) for offered in family]
            steps.note("descend", level=below, nodes=nodes, hitting_set=hitting, used=set(chosen))
            add_edges(union, zip(nodes, chosen, strict=True))
            # Only the parents in use go on, or an approximate set could grow with every level.
            nodes = sorted(set(chosen))
        add_edges(union, root_edges(nodes))
    return HittingTree(trim(union, terminals), min_steiner_nodes)


def parents(vertex: int) -> Iterable[int]:
    return (vertex ^ 1 << character for character in bits.members(vertex))


def search_limit(num_nodes: int, p: int | None) -> int:
    """Line 8. Without the cap at p, the search is not bounded by the parameter."""
    return num_nodes if p is None else min(num_nodes, p)


def proves_no(size: int, p: int, ratio: Fraction | int) -> bool:
    """Line 10. An approximate hitting set may exceed p on a yes-instance, but not α p."""
    return size > ratio * p


def root_edges(nodes: Iterable[int]) -> Iterable[tuple[int, int]]:
    """The paper's descent stops at level 1, one edge short of the root."""
    return ((node, 0) for node in nodes)


def add_edges(union: Tree, edges: Iterable[tuple[int, int]]) -> None:
    """Line 14: a node that two descents reach keeps its first parent."""
    for node, parent in edges:
        union.setdefault(node, parent)


def trim(union: Tree, terminals: Terminals) -> Tree:
    """Line 14: a descent that lost a node to another leaves a branch with no terminal."""
    return prune(union, terminals)


class _UsefulParents:
    """Each node's shared parents and one more, which leaves the minimum as it is.

    The one more lacks the node's rarest character, so that separate descents tend to meet.
    """

    def __init__(self, terminals: Terminals, deadline: Deadline) -> None:
        self._deadline = deadline
        by_frequency: dict[int, int] = defaultdict(int)
        for column, characters in equal_columns(terminals).items():
            by_frequency[column.bit_count()] |= characters
        self._rarest = list(accumulate((by_frequency[f] for f in sorted(by_frequency)), or_))

    def __call__(self, nodes: Sequence[int]) -> Family:
        offered = [{self._without_rarest(node)} for node in nodes]
        # Compare the nodes in pairs or count their parents, whichever is less work.
        if len(nodes) < 2 * nodes[0].bit_count():
            for node, found in zip(nodes, offered, strict=True):
                self._deadline.check()
                found.update(node & other for other in nodes if (node ^ other).bit_count() == 2)
        else:
            children: Counter[int] = Counter()
            for node in nodes:
                self._deadline.check()
                children.update(parents(node))
            for node, found in zip(nodes, offered, strict=True):
                self._deadline.check()
                found.update(parent for parent in parents(node) if children[parent] > 1)
        return [frozenset(found) for found in offered]

    def _without_rarest(self, node: int) -> int:
        rare = node & self._rarest[bisect_left(self._rarest, 1, key=node.__and__)]
        return node ^ 1 << rare.bit_length() - 1
