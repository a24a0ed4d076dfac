"""A Markov chain on binary trees: each node in turn is pruned and regrafted.

A clade's state depends only on its taxa, so a move within a clade changes no price outside it. Most
moves are kept to a clade not much larger than the subtree, which makes them cheap on any tree.
"""

import numpy as np

from msadh.clades.kernels.forks import (
    DIGITS,
    EDITED,
    NONE,
    ONE,
    UNEDITED,
    Index,
    IndexTable,
    Model,
    States,
    count_sites,
    first_edit,
    join,
    uniform,
)
from msadh.clades.kernels.places import STAMP, TOP, Chain, Haste, draw_place
from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.matrix import Ints, IntTable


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
def _refresh_taxon(model: Model, chain: Chain, taxon: Index) -> None:
    count_sites(model, chain.states, chain.counts, taxon, 1)
    for word in range(np.uint64(chain.seen.shape[1])):
        chain.seen[taxon, word] = 0
    for word in range(np.uint64(chain.states.shape[1])):
        sites = chain.states[taxon, word, EDITED]
        while sites:
            edit = first_edit(model, chain.states, taxon, word, sites)
            chain.seen[taxon, edit >> np.uint64(6)] |= ONE << (edit & np.uint64(63))
            sites &= sites - ONE


@helper
def _hang(chain: Chain, fork: int, old: int, new: int) -> None:
    chain.parent[new] = fork
    if fork >= 0:
        chain.children[fork, 0 if chain.children[fork, 0] == old else 1] = new


@helper
def _replace(model: Model, chain: Chain, old: int, new: int) -> None:
    """Put a node where another hangs, then refresh and stamp the forks above it."""
    fork = chain.parent[old]
    _hang(chain, fork, old, new)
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


@helper
def _forgive(model: Model, chain: Chain, taxon: Index, fork: int, into: Index) -> None:
    """Write a taxon's calls, but with the edit that a fork or one above it has at each site."""
    states = chain.states
    for word in range(np.uint64(states.shape[1])):
        for field in range(np.uint64(states.shape[2])):
            states[into, word, field] = model.rows[taxon, word, field]
        above, undecided = fork, states[into, word, UNEDITED] | states[into, word, EDITED]
        while undecided and above >= 0:
            taken = states[above, word, EDITED] & undecided
            for field in range(np.uint64(states.shape[2])):
                kept = states[into, word, field] & ~taken
                states[into, word, field] = kept | states[above, word, field] & taken
            undecided &= ~(taken | states[above, word, UNEDITED])
            above = chain.parent[above]


@helper
def _are_equal(states: States, one: Index, other: Index) -> bool:
    differing = NONE
    for word in range(np.uint64(states.shape[1])):
        for field in range(np.uint64(states.shape[2])):
            differing |= states[one, word, field] ^ states[other, word, field]
    return not differing


@helper
def _regraft(model: Model, chain: Chain, subtree: int, is_forgiving: bool, haste: Haste) -> None:
    children, fork, node = chain.children, chain.parent[subtree], np.uint64(subtree)
    place, may_move, spare = chain.status[TOP], True, np.uint64(len(chain.parent))
    if children[fork, 0] >= 0:
        place = children[fork, 0] + children[fork, 1] - subtree
        _replace(model, chain, fork, place)
        if is_forgiving:
            # A step must be able to lead back, and forgiving gives only one row at each place.
            _forgive(model, chain, node, chain.parent[place], spare)
            may_move = _are_equal(chain.states, node, spare)
    else:
        chain.status[STAMP] += 1
    if may_move:
        if is_forgiving:
            _forgive(model, chain, node, -1, node)
        place = draw_place(model, chain, node, is_forgiving, haste)
        if is_forgiving:
            _forgive(model, chain, node, chain.parent[place], node)
            _refresh_taxon(model, chain, node)
    children[fork, 0], children[fork, 1] = subtree, place
    _refresh(model, chain, np.uint64(fork))
    _replace(model, chain, place, fork)
    chain.parent[place] = fork


@kernel
def move(model: Model, chain: Chain, nodes: Ints, haste: Haste) -> None:
    """Regraft these nodes. A taxon that is not in the tree yet brings along its parent fork."""
    parent, counts = chain.parent, chain.counts
    for subtree in nodes:
        top = within = chain.status[TOP]
        is_far = uniform(chain.random_state) < haste.far_share
        if not is_far:
            within, most = subtree, haste.reach * counts[subtree, 0]
            while within != top and counts[parent[within], 0] <= most:
                within = parent[within]
        if within == subtree:
            continue
        outside, parent[within] = parent[within], -1
        is_forgiving = is_far and subtree < len(model.rows) and len(model.calls) > 0
        _regraft(model, chain, subtree, is_forgiving, haste)
        if outside >= 0:
            _hang(chain, outside, within, chain.status[TOP])
            chain.status[TOP] = top


@kernel
def units(model: Model, chain: Chain) -> int:
    """The tree's cost in the matrix's own weights, on the entries that the chain takes as true."""
    states, total = chain.states, 0
    for node in range(np.uint64(len(chain.parent))):
        fork = chain.parent[node]
        for word in range(np.uint64(states.shape[1])):
            gained = states[node, word, EDITED]
            if fork >= 0:
                gained &= ~states[fork, word, EDITED]
            while gained:
                total += model.units[first_edit(model, states, node, word, gained)]
                gained &= gained - ONE
    return total


@helper
def _set_entry(states: States, taxon: int, site: int, entry: int) -> None:
    word, bit, last = site // 64, ONE << np.uint64(site % 64), states.shape[2] - 1
    for field in range(states.shape[2]):
        states[taxon, word, field] &= ~bit
        if field >= DIGITS and entry and (entry - 1) >> (last - field) & 1:
            states[taxon, word, field] |= bit
    states[taxon, word, EDITED if entry else UNEDITED] |= bit


@kernel
def label(model: Model, chain: Chain, nodes: Ints, truth: IndexTable) -> None:
    """Fill in these nodes, which come children first, from the true entries by site and taxon."""
    for node in nodes:
        if node < len(model.rows):
            _forgive(model, chain, np.uint64(node), -1, np.uint64(node))
    for site in range(len(truth)):
        for taxon in range(len(model.rows)):
            if truth[site, taxon] != model.calls[site, taxon]:
                _set_entry(chain.states, taxon, site, truth[site, taxon])
    for node in nodes:
        if node < len(model.rows):
            _refresh_taxon(model, chain, np.uint64(node))
        else:
            _refresh(model, chain, np.uint64(node))
            chain.parent[chain.children[node, 0]] = chain.parent[chain.children[node, 1]] = node


@kernel
def list_nodes(children: IntTable, top: int, nodes: Ints) -> int:
    """Depth first, each fork before its left side. Gives their number."""
    count, waiting = 0, len(nodes) - 1
    # The stack grows down from the end, and never meets the list.
    nodes[waiting] = top
    while waiting < len(nodes):
        node = nodes[count] = nodes[waiting]
        count, waiting = count + 1, waiting + 1
        if children[node, 0] >= 0:
            waiting -= 2
            nodes[waiting], nodes[waiting + 1] = children[node, 0], children[node, 1]
    return count
