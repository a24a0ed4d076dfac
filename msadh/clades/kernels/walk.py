"""A Markov chain on binary trees: each node in turn is pruned and regrafted."""

import numpy as np

from msadh.clades.kernels.forks import (
    EDITED,
    ONE,
    Index,
    Model,
    count_sites,
    first_edit,
    join,
)
from msadh.clades.kernels.places import STAMP, TOP, Chain, draw_place, list_edits
from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.matrix import Ints


@helper
def _refresh(model: Model, chain: Chain, fork: Index) -> bool:
    """Says whether more than the fork's size changed."""
    left, right = np.uint64(chain.children[fork, 0]), np.uint64(chain.children[fork, 1])
    has_changed = join(chain.states, fork, left, right)
    size = chain.counts[left, 0] + chain.counts[right, 0]
    count_sites(model, chain.states, chain.counts, fork, size)
    for word in range(np.uint64(chain.seen.shape[1])):
        seen = chain.seen[left, word] | chain.seen[right, word]
        has_changed |= seen != chain.seen[fork, word]
        chain.seen[fork, word] = seen
    return has_changed


@helper
def _replace(model: Model, chain: Chain, old: int, new: int) -> None:
    """Put a node where another hangs, then refresh and stamp the forks above it."""
    fork = chain.parent[new] = chain.parent[old]
    if fork >= 0:
        chain.children[fork, 0 if chain.children[fork, 0] == old else 1] = new
    chain.status[STAMP] += 1
    has_changed, growth = True, chain.counts[new, 0] - chain.counts[old, 0]
    while fork >= 0:
        if has_changed:
            has_changed = _refresh(model, chain, np.uint64(fork))
        else:
            chain.counts[fork, 0] += growth
        chain.stamps[fork] = chain.status[STAMP]
        new, fork = fork, chain.parent[fork]
    chain.status[TOP] = new


@kernel
def units(model: Model, chain: Chain) -> int:
    """The tree's cost in the matrix's own weights."""
    states, total = chain.states, 0
    for node in range(np.uint64(len(states))):
        fork = chain.parent[node]
        for word in range(np.uint64(states.shape[1])):
            gained = states[node, word, EDITED]
            if fork >= 0:
                gained &= ~states[fork, word, EDITED]
            while gained:
                total += model.units[first_edit(model, states, node, word, gained)]
                gained &= gained - ONE
    return total


@kernel
def label(model: Model, chain: Chain, forks: Ints) -> None:
    """Fill in the taxa, and these forks, which come children first. The last is the top."""
    for taxon in range(np.uint64(len(model.rows))):
        count_sites(model, chain.states, chain.counts, taxon, 1)
        list_edits(model, chain, taxon)
        for word in range(len(chain.own_characters)):
            chain.seen[taxon, word] = chain.own_characters[word]
    for fork in forks:
        _refresh(model, chain, np.uint64(fork))
        chain.parent[chain.children[fork, 0]] = chain.parent[chain.children[fork, 1]] = fork
        chain.status[TOP] = fork


@kernel
def move(model: Model, chain: Chain, nodes: Ints, breadth: float, patience: int) -> None:
    """Regraft these nodes. A taxon that is not in the tree yet brings along its parent fork."""
    children = chain.children
    for subtree in nodes:
        fork = chain.parent[subtree]
        if fork < 0:
            continue
        if children[fork, 0] >= 0:
            _replace(model, chain, fork, children[fork, 0] + children[fork, 1] - subtree)
        else:
            chain.status[STAMP] += 1
        place = draw_place(model, chain, np.uint64(subtree), breadth, patience)
        children[fork, 0], children[fork, 1] = subtree, place
        _refresh(model, chain, np.uint64(fork))
        _replace(model, chain, place, fork)
        chain.parent[place] = fork
