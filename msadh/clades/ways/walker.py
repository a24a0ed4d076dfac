"""One Markov chain on trees and on the true entries, and the tree that it starts from.

A start is grown by stepwise addition in random order, with sweeps whenever the tree has grown by
half. A small tree changes its deep forks easily, so they are settled before the tree is large.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from msadh.clades.kernels import truth, walk
from msadh.clades.kernels.forks import Model
from msadh.clades.kernels.places import TOP, Chain, Haste
from msadh.runtime.deadline import Deadline, OutOfTime
from msadh.thresholds import clade_sizes

Tree = NDArray[np.int32]
"""One of `Trees`."""

# Annealing starts at this share of the prices.
_HOTTEST = 0.1
_GROWTH = 1.5
_FAR_SHARE = 1 / 3
_BREADTH = -1.0
_DOUBT, _MOST_DOUBT = 0.1, 0.6


class TreeWalker:
    """Its steps raise `OutOfTime` at the deadline."""

    def __init__(self, model: Model, seed: Sequence[int], deadline: Deadline) -> None:
        # Dask may hand over read-only arrays, which kernels refuse.
        self.model, self._deadline = deepcopy(model), deadline
        self.rng = np.random.default_rng(seed)
        self.num_taxa, self.chain = len(model.rows), _new_chain(model, self.rng)
        self.truth = model.calls.copy()
        """By site and taxon, as last drawn."""
        self.checked = np.zeros(3, np.int64)
        """The counts of `truth.draw`, summed over the draws."""

    @property
    def tree(self) -> Tree:
        return self.chain.children[self.num_taxa :].astype(np.int32)

    def nodes(self) -> NDArray[np.int64]:
        """Those in the tree, depth first."""
        nodes = np.empty(len(self.chain.parent), np.int64)
        return nodes[: walk.list_nodes(self.chain.children, self.chain.status[TOP], nodes)]

    def take(self, tree: Tree, is_labelled: bool = True) -> None:
        self.chain.children[self.num_taxa :] = tree
        # Every node but the top is a child once.
        top = (2 * self.num_taxa - 1) * (self.num_taxa - 1) - tree.sum(dtype=np.int64)
        self.chain.status[TOP], self.chain.parent[top] = top, -1
        self.redraw(is_labelled)

    def redraw(self, is_labelled: bool = True) -> None:
        """Draw the true entries afresh. The chain can move only once it is labelled with them."""
        nodes = self.nodes()
        truth.draw(self.model, nodes, self.chain.random_state, self.truth, self.checked)
        if is_labelled:
            walk.label(self.model, self.chain, nodes[::-1].copy(), self.truth)

    def move(self, nodes: NDArray[np.int64], far_share: float = _FAR_SHARE) -> None:
        haste = Haste(
            float(far_share), clade_sizes.REACH, _BREADTH, clade_sizes.PATIENCE, _DOUBT, _MOST_DOUBT
        )
        for start in range(0, len(nodes), clade_sizes.MOVES_AT_ONCE):
            self._deadline.check()
            walk.move(self.model, self.chain, nodes[start:][: clade_sizes.MOVES_AT_ONCE], haste)

    def sweep(self, nodes: NDArray[np.int64], times: int = 1) -> None:
        if not len(self.truth):
            self.move(np.tile(nodes, times))
            return
        for _ in range(times):
            self.move(nodes)
            self.redraw()

    def grow(self, after_stage: Callable[[], object] = lambda: None) -> None:
        order, chain = self.rng.permutation(self.num_taxa), self.chain
        walk.label(self.model, chain, order, self.truth)
        chain.status[TOP] = order[0]
        chain.parent[order[1:]] = self.num_taxa + np.arange(self.num_taxa - 1)
        size = min(self.num_taxa, clade_sizes.SEED_TAXA)
        self.move(order[1:size], far_share=1)
        self._anneal()
        while size < self.num_taxa:
            sweeps = min(clade_sizes.GROWING_MOVES // (2 * size), clade_sizes.GROWING_SWEEPS)
            self.sweep(self.nodes(), max(sweeps, 1))
            after_stage()
            added = order[size : int(size * _GROWTH) + 1]
            self.move(added, far_share=1)
            size += len(added)
            self.redraw()

    def _anneal(self) -> None:
        """Many sites make steep peaks, and a chain that starts on a low one may never leave it."""
        model, nodes = self.model, self.nodes()
        sweeps = min(clade_sizes.ANNEALING_MOVES // len(nodes), clade_sizes.ANNEALING_SWEEPS)
        for share in np.geomspace(_HOTTEST, 1, sweeps):
            scaled = ("prices", "silence", "rate", "wrong")
            self.model = model._replace(**{name: getattr(model, name) * share for name in scaled})
            self.sweep(nodes)
        self.model = model


@dataclass(frozen=True)
class Start:
    """Gives a tree, grown unless there is one, and its nodes in an order that is quick to sweep."""

    model: Model
    tree: Tree | None
    seed: Sequence[int]

    def __call__(self, deadline: Deadline) -> tuple[Tree, NDArray[np.int64]] | None:
        walker = TreeWalker(self.model, self.seed, deadline)
        try:
            walker.grow() if self.tree is None else walker.take(self.tree)
        except OutOfTime:
            return None
        return walker.tree, walker.nodes()


@dataclass(frozen=True)
class Leg:
    """A stretch of one chain. It keeps a tree every `stride` sweeps, each with its cost."""

    model: Model
    start: Tree
    nodes: NDArray[np.int64]
    seed: Sequence[int]
    count: int
    stride: int

    def __call__(self, deadline: Deadline) -> list[tuple[Tree, int]]:
        walker = TreeWalker(self.model, self.seed, deadline)
        walker.take(self.start)
        kept: list[tuple[Tree, int]] = []
        with suppress(OutOfTime):
            for _ in range(self.count):
                walker.sweep(self.nodes.copy(), self.stride)
                kept.append((walker.tree, walk.units(walker.model, walker.chain)))
        return kept


def _new_chain(model: Model, rng: np.random.Generator) -> Chain:
    num_taxa, num_sites = len(model.rows), len(model.first)
    num_nodes = 2 * num_taxa - 1
    return Chain(
        states=np.zeros((num_nodes + 1, *model.rows.shape[1:]), np.uint64),
        counts=np.zeros((num_nodes, 3), np.int64),
        seen=np.zeros((num_nodes, -(-len(model.prices) // 64)), np.uint64),
        parent=np.full(num_nodes, -1),
        children=np.full((num_nodes, 2), -1),
        stamps=np.zeros(num_nodes, np.int64),
        status=np.zeros(2, np.int64),
        random_state=rng.integers(1, 2**64, 1, np.uint64),
        heap=np.zeros(num_taxa, np.uint64),
        pending=np.zeros((num_taxa + 1, 3)),
        grown=np.zeros((num_taxa + 1, 4), np.int64),
        covered=np.zeros((num_taxa + 1, model.rows.shape[1]), np.uint64),
        own_edits=np.zeros(num_sites, np.uint64),
        own_prices=np.zeros(num_sites),
    )
