"""Finished trees whose forks are known by their states, so that two of them can be fused.

Two good trees share most states, and differ in small regions between them. Fusing takes the better
side in each, exactly, by a minimum cut. That way of fusing is our own.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.kernels.fusion import heaviest_closure
from msadh.engine.matrix import Flags, Ints, Words
from msadh.model.topology import Topology

_SECONDS_PER_NODE = 1.5e-7
_SECONDS_PER_ARC = 1e-8


class Outline(NamedTuple):
    """The rows are nodes 0..root-1. The forks follow the root, parents first."""

    root: int
    parents: Ints
    costs: Ints
    """Of the edge into each node."""
    keys: Words
    """Of the root and each fork. Equal states have equal keys, and a parent's is the smaller."""
    cost: int

    def topology(self) -> Topology:
        return _topology(self.parents, self.root)


def _topology(parents: Ints, root: int) -> Topology:
    return Topology(np.append(-1, parents[root + 1 :] - root), parents[:root] - root)


def fuse(new: Outline, old: Outline, control: Control) -> Work[Topology]:
    """The cheapest tree that keeps the states both have, and hangs each node as one of them does.

    Two good trees differ in many small regions, each between states that they share, and this
    takes the better side in every one. Ties go to the new tree.
    """
    root = new.root
    keys, forks = np.unique(np.concatenate([new.keys, old.keys]), return_inverse=True)
    parents = np.full((2, root + len(keys)), -1)
    costs = np.zeros_like(parents)
    for side, (tree, own) in enumerate(
        zip((new, old), np.split(forks, [len(new.keys)]), strict=True)
    ):
        number = np.concatenate([np.arange(root), root + own])
        parents[side, number], costs[side, number] = number[tree.parents], tree.costs
    is_shared = parents.min(axis=0) >= 0
    in_new, in_old = (np.flatnonzero((side >= 0) & ~is_shared[side]) for side in parents)
    # Dropping a new fork moves its children, and a node that moves needs its old parent.
    tails = np.concatenate([parents[0, in_new], in_old])
    heads = np.concatenate([in_new, parents[1, in_old]])
    is_old = yield from choose_closure(tails, heads, costs[0] - costs[1], control)
    yield _SECONDS_PER_NODE * len(is_old)
    # A fork of the side that lost has no children left, and may hang anywhere.
    return _topology(np.maximum(np.where(is_old, parents[1], parents[0]), root), root)


def choose_closure(tails: Ints, heads: Ints, worth: Ints, control: Control) -> Work[Flags]:
    """The least set of the greatest worth that has each arc's head if it has the tail."""
    ends = np.column_stack([tails, heads]).ravel()
    first_end = np.append(0, np.cumsum(np.bincount(ends, minlength=len(worth))))
    is_chosen, by_node = np.zeros(len(worth), bool), np.argsort(ends, kind="stable")
    work = heaviest_closure(ends, first_end, by_node, worth.copy(), is_chosen, control.stop)
    yield _SECONDS_PER_ARC * work
    return is_chosen
