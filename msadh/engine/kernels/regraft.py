"""Annealed prune-and-regraft on a binary tree.

Rows are the nodes 0..n-1. A fork saves the weight of the characters that both its children must
have, and a tree costs the weight of all 1s less all savings. Grafting a subtree above a node gains
the subtree's characters that the node already holds, and forfeits those savings of the node's
ancestors that the subtree rules out. Both add up along a path, so one top-down pass prices all.
"""

import math
from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_read, helper, kernel
from msadh.engine.kernels.weighing import ZERO, Index, Scales, weigh, weigh_row
from msadh.engine.matrix import Ints, IntTable, Reals, Rows, Words

# The entries of `Chain.status`.
TOP, COST, BEST_COST, MOVES = range(4)
# The columns of `Chain.stack`: a node, the price there, and the least that it can be below.
NODE, PRICE, FLOOR = range(3)
# A graft this many temperatures dearer than the best is too unlikely to look for.
_HORIZON = 6.0
# In a very large tree a move settles for the best that it has seen by then.
_MOST_VISITS = 3000
_MOST_VISITS_TO_ADD = 400


class Chain(NamedTuple):
    ones: Rows
    allowed: Rows
    parent: Ints
    children: IntTable
    best_parent: Ints
    status: Ints
    random_state: Words
    stack: IntTable
    options: IntTable
    odds: Reals
    live_words: Ints


@helper
def _uniform(state: Words) -> float:
    """SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ state[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(11)) / 2.0**53


@helper
def _refresh(chain: Chain, fork: int) -> bool:
    ones, allowed = chain.ones, chain.allowed
    left, right = chain.children[fork, 0], chain.children[fork, 1]
    changed = ZERO
    for word in range(np.uint64(ones.shape[1])):
        either, both = (
            ones[left, word] | ones[right, word],
            allowed[left, word] & allowed[right, word],
        )
        changed |= ones[fork, word] ^ either | allowed[fork, word] ^ both
        ones[fork, word], allowed[fork, word] = either, both
    return changed != 0


@helper
def _replace(chain: Chain, old: int, new: int) -> None:
    """Put a node where another hangs, and bring the ancestors up to date."""
    fork = chain.parent[new] = chain.parent[old]
    if fork < 0:
        chain.status[TOP] = new
    else:
        chain.children[fork, 0 if chain.children[fork, 0] == old else 1] = new
    while fork >= 0 and _refresh(chain, fork):
        fork = chain.parent[fork]


@helper
def _forfeit(chain: Chain, scales: Scales, fork: Index, subtree: Index) -> int:
    ones, allowed = chain.ones, chain.allowed
    left, right = np.uint64(chain.children[fork, 0]), np.uint64(chain.children[fork, 1])
    total = 0
    for word in range(np.uint64(ones.shape[1])):
        lost = ones[left, word] & ones[right, word] & allowed[fork, word] & ~allowed[subtree, word]
        if lost:
            total += weigh(scales, word, lost)
    return total


@helper
def _gain_and_reach(
    chain: Chain, scales: Scales, node: Index, subtree: Index, num_words: int
) -> tuple[int, int]:
    """What the edge into a node gives the subtree, and what the edges below it could at most."""
    ones, allowed, fork = chain.ones, chain.allowed, chain.parent[node]
    gain = reach = 0
    for i in range(np.uint64(num_words)):
        word = np.uint64(chain.live_words[i])
        shared = ones[subtree, word] & allowed[subtree, word] & ones[node, word]
        if fork >= 0:
            shared &= ~allowed[np.uint64(fork), word]
        gain += weigh(scales, word, shared & allowed[node, word])
        reach += weigh(scales, word, shared & ~allowed[node, word])
    return gain, reach


@helper
def _choose(chain: Chain, count: int, least: int, temperature: float) -> int:
    """Draw one of the options by its Boltzmann weight."""
    total = 0.0
    for i in range(count):
        excess = chain.options[i, 1] - least
        if excess == 0:
            total += 1.0
        elif excess < _HORIZON * temperature:
            total += math.exp(-excess / temperature)
        chain.odds[i] = total
    draw, choice = _uniform(chain.random_state) * total, 0
    while choice < count - 1 and chain.odds[choice] <= draw:
        choice += 1
    return choice


@helper
def _graft(
    chain: Chain, scales: Scales, subtree: int, sibling: int, temperature: float, most_visits: int
) -> tuple[int, int]:
    """Graft a loose subtree, with its parent fork. Gives the price above `sibling`, and visits.

    The cost changes by what the chosen place is dearer than that one.
    """
    parent, children, stack, options = chain.parent, chain.children, chain.stack, chain.options
    fork = parent[subtree]
    num_words = 0
    for word in range(chain.ones.shape[1]):
        if chain.ones[subtree, word] & chain.allowed[subtree, word]:
            chain.live_words[num_words] = word
            num_words += 1

    pruned, node, present, visits = np.uint64(subtree), sibling, 0, 0
    while node >= 0:
        present -= _gain_and_reach(chain, scales, np.uint64(node), pruned, num_words)[0]
        node = parent[node]
        if node >= 0:
            present += _forfeit(chain, scales, np.uint64(node), pruned)
        visits += 2

    least, margin, count, size = present, int(_HORIZON * temperature), 1, 1
    options[0, 0], options[0, 1] = sibling, present
    top = np.uint64(chain.status[TOP])
    gain, reach = _gain_and_reach(chain, scales, top, pruned, num_words)
    stack[0, NODE], stack[0, PRICE], stack[0, FLOOR] = top, -gain, -gain - reach
    budget = visits + most_visits
    while size and visits < budget:
        size -= 1
        here, price, floor = np.uint64(stack[size, NODE]), stack[size, PRICE], stack[size, FLOOR]
        if price <= least + margin and stack[size, NODE] != sibling:
            options[count, 0], options[count, 1] = here, price
            least = min(least, price)
            count += 1
        if floor > least + margin or children[here, 0] < 0:
            continue
        lost = _forfeit(chain, scales, here, pruned)
        visits += 1
        if floor + lost > least + margin:
            continue
        for side in range(2):
            child = np.uint64(children[here, side])
            gain, reach = _gain_and_reach(chain, scales, child, pruned, num_words)
            stack[size, NODE], stack[size, PRICE] = child, price + lost - gain
            stack[size, FLOOR] = price + lost - gain - reach
            size += 1
        visits += 2
        # The more promising child goes first, so that the other is often cut off.
        last, other = stack[size - 1], stack[size - 2]
        if last[FLOOR] + last[PRICE] > other[FLOOR] + other[PRICE]:
            for field in range(3):
                last[field], other[field] = other[field], last[field]

    choice = _choose(chain, count, least, temperature)
    target, rise = options[choice, 0], options[choice, 1] - present
    children[fork, 0], children[fork, 1] = subtree, target
    _refresh(chain, fork)
    _replace(chain, target, fork)
    parent[target] = fork
    chain.status[COST] += rise
    return present, visits


@helper
def _keep_best(chain: Chain) -> None:
    chain.status[BEST_COST] = chain.status[COST]
    for node in range(len(chain.parent)):
        chain.best_parent[node] = chain.parent[node]


@kernel
def label(chain: Chain, scales: Scales) -> None:
    """Fill in the forks, which are numbered children first, and the cost."""
    ones, allowed, cost = chain.ones, chain.allowed, 0
    for node in range(len(ones)):
        left, right = chain.children[node, 0], chain.children[node, 1]
        if left >= 0:
            _refresh(chain, node)
        for word in range(ones.shape[1]):
            if left < 0:
                cost += weigh(scales, word, ones[node, word])
            else:
                cost -= weigh(
                    scales, word, ones[left, word] & ones[right, word] & allowed[node, word]
                )
    chain.status[COST] = cost


@kernel
def add_rows(chain: Chain, scales: Scales, stop: Ints) -> None:
    """Discard the chain's tree, and build one by adding the rows in turn where they cost least."""
    status, num_rows = chain.status, (len(chain.parent) + 1) // 2
    chain.parent[0], status[TOP], status[COST] = -1, 0, weigh_row(scales, chain.ones, 0)
    for row in range(1, num_rows):
        if atomic_read(stop, 0):
            return
        chain.parent[row] = num_rows + row - 1
        at_top, _ = _graft(chain, scales, row, status[TOP], 0.0, _MOST_VISITS_TO_ADD)
        status[COST] += weigh_row(scales, chain.ones, row) + at_top


@kernel
def anneal(
    chain: Chain, scales: Scales, hot: float, cold: float, moves: int, work: int, stop: Ints
) -> int:
    """Go on with a run of `moves` moves that cools evenly, until about `work` nodes are seen."""
    status, num_nodes, visits = chain.status, len(chain.parent), 0
    while status[MOVES] < moves and visits < work and not atomic_read(stop, 0):
        subtree = status[MOVES] % num_nodes
        fork, temperature = chain.parent[subtree], hot + (cold - hot) * status[MOVES] / moves
        if fork >= 0:
            sibling = chain.children[fork, 0] + chain.children[fork, 1] - subtree
            _replace(chain, fork, sibling)
            visits += _graft(chain, scales, subtree, sibling, temperature, _MOST_VISITS)[1]
        status[MOVES] += 1
        # Copying the tree costs about as much as one move for each 256 nodes.
        if status[COST] < status[BEST_COST] and status[MOVES] % (1 + num_nodes // 256) == 0:
            _keep_best(chain)
    if status[COST] < status[BEST_COST]:
        _keep_best(chain)
    return visits
