"""Draw the true entries of the matrix, given the tree: an exact Gibbs step for each site.

As in Felsenstein's pruning, a pass up the tree sums over the entries below each node, and a pass
down draws them. A clade is edited only if all its known taxa truly have the edit. So the edits that
none of them was called with weigh the same, and a node lists only the others. A fork is unedited
unless both its sides have one edit, so that case is taken away from the product of their sums.

Nodes go by their position depth first: a fork's left child is next, and its taxa follow it.
"""

import math
from typing import NamedTuple

import numpy as np

from msadh.clades.kernels.forks import EDITED, UNEDITED, IndexTable, Model, uniform
from msadh.engine.kernels.jit import helper, kernel
from msadh.engine.matrix import Ints, Reals, Words

# The entries of the counts that `draw` gives.
CHECKED, LOST, MISREAD = range(3)
# Whether a taxon has an edit does not hang on its own call, if this many forks above it have it.
_WITNESSES = 3
# These keep products of weights within doubles, and rounding from passing for a chance.
_HIGHEST_PRICE, _LEAST_WEIGHT, _ROUNDING = 200.0, 1e-100, 1e-12


class _SiteSums(NamedTuple):
    sizes: Ints
    stays: Reals
    """By position: the weight of staying unedited along the edge above."""
    calls: Ints
    """By position. Forks are missing."""
    unedited: Reals
    """By position: the chance of being unedited below an unedited fork; -1 if it is missing."""
    gains: Reals
    """By edit: the weight of gaining it. Entry 0 is their sum."""
    edits: Ints
    weights: Reals
    """The stacked lists of the nodes whose parents are yet to come."""
    spare: Reals
    """By edit, and 0 between uses."""


@helper
def _merge(site: _SiteSums, right: int, left: int, end: int, others: tuple[float, float]) -> int:
    """Multiply the last two lists, given their weights for other edits. Gives the new end."""
    edits, weights, spare, size = site.edits, site.weights, site.spare, right
    for at in range(left, end):
        spare[edits[at]] = weights[at]
    for at in range(right, end):
        edit = edits[at]
        if at < left:
            weight = weights[at] * (spare[edit] if spare[edit] else others[0])
        else:
            weight = spare[edit] * others[1]
        spare[edit], edits[size], weights[size] = 0.0, edit, weight
        size += weight > _LEAST_WEIGHT
    return size


@helper
def _sum_up(
    site: _SiteSums, wrong: tuple[float, float], squares: float, starts: Ints, others: Reals
) -> None:
    """Each node's weights are scaled so that, below an unedited fork, they sum to 1."""
    gains, edits, weights, end = site.gains, site.edits, site.weights, 0
    for at in range(len(site.sizes) - 1, -1, -1):
        call, is_fork_of_two = site.calls[at], False
        if site.sizes[at] == 1:
            start, other = end, wrong[1] if call > 0 else wrong[0]
            zero = other if call > 0 else 1.0 if call == 0 else -1.0
            edits[end], weights[end] = call, 1.0
            end += call > 0
        else:
            left, right = at + 1, at + 2 * site.sizes[at + 1]
            start, known = starts[right], left if site.unedited[right] < 0 else right
            zero, other = site.unedited[known], others[known]
            is_fork_of_two = min(site.unedited[left], site.unedited[right]) >= 0
            if is_fork_of_two:
                end = _merge(site, start, starts[left], end, (others[left], other))
                other *= others[left]
        starts[at], site.unedited[at] = start, zero
        if zero < 0:
            continue
        edited, twice = gains[0] * other, squares * other
        for i in range(start, end):
            edited += gains[edits[i]] * (weights[i] - other)
            twice += gains[edits[i]] ** 2 * (weights[i] - other)
        if is_fork_of_two:
            zero = 1 - twice if 1 - twice > _ROUNDING else 0.0
        scale = 1 / (zero * site.stays[at] + edited)
        site.unedited[at] = zero * site.stays[at] * scale
        others[at] = other * scale if other > _LEAST_WEIGHT else 0.0
        for i in range(start, end):
            weights[i] *= scale


@helper
def _draw_state(site: _SiteSums, at: int, misread: float, random_state: Words) -> int:
    """Of a node below an unedited fork."""
    if uniform(random_state) < site.unedited[at]:
        return 0
    times, count, most = site.spare, 0, 0.0
    for call in site.calls[at : at + 2 * site.sizes[at] - 1]:
        if call > 0:
            site.edits[count] = call
            count += not times[call]
            times[call] += 1
            most = max(most, times[call])
    # Every edit has the weight of one that no taxon was called with, and some have more.
    least = math.exp(-most * misread)
    total, state = site.gains[0] * least, 0
    for edit in site.edits[:count]:
        more = site.gains[edit] * (math.exp((times[edit] - most) * misread) - least)
        total, times[edit] = total + more, 0.0
        if uniform(random_state) * total < more:
            state = edit
    if not state:
        rest = uniform(random_state) * site.gains[0]
        while rest >= 0 and state + 1 < len(site.gains):
            state += 1
            rest -= site.gains[state]
    return state


@helper
def _draw_down(
    site: _SiteSums, misread: float, random_state: Words, states: Ints, depth: Ints
) -> None:
    """`depth` counts the forks above a node that have its edit on both sides."""
    states[0], depth[0] = _draw_state(site, 0, misread, random_state), 0
    for at in range(len(site.sizes)):
        if site.sizes[at] == 1:
            continue
        left, right = at + 1, at + 2 * site.sizes[at + 1]
        one = other = states[at]
        is_fork_of_two = min(site.unedited[left], site.unedited[right]) >= 0
        depth[left] = depth[right] = depth[at] + (is_fork_of_two and one > 0)
        is_open = is_fork_of_two and one == 0
        while is_open:
            one = _draw_state(site, left, misread, random_state)
            other = _draw_state(site, right, misread, random_state)
            is_open = one == other and one > 0
        states[left], states[right] = one, other


@kernel
def draw(model: Model, nodes: Ints, random_state: Words, truth: IndexTable, counts: Ints) -> None:
    """`nodes` is a tree, depth first. `counts` is of the calls that the tree checks."""
    num_nodes, num_taxa = len(nodes), len(model.rows)
    sizes, stays = np.ones(num_nodes, np.int64), np.ones(num_nodes)
    for at in range(num_nodes - 1, -1, -1):
        if nodes[at] >= num_taxa:
            left, right = at + 1, at + 2 * sizes[at + 1]
            sizes[at] = sizes[left] + sizes[right]
            for child in (left, right):
                length = model.logs[sizes[at]] - model.logs[sizes[child]]
                stays[child] = math.exp(-model.rate * length)
    calls, edits = np.full(num_nodes, -1), np.empty(num_nodes + 1, np.int64)
    starts, states, depth = np.empty_like(calls), np.empty_like(calls), np.empty_like(calls)
    unedited, others, weights = np.empty(num_nodes), np.empty(num_nodes), np.empty(num_nodes + 1)
    for number in range(len(model.calls)):
        first, is_last = model.first[number], number + 1 == len(model.first)
        gains = np.zeros((len(model.prices) if is_last else model.first[number + 1]) - first + 1)
        squares, misread = 0.0, model.wrong[EDITED, number]
        for edit in range(1, len(gains)):
            gains[edit] = math.exp(-min(model.prices[first + edit - 1], _HIGHEST_PRICE))
            gains[0], squares = gains[0] + gains[edit], squares + gains[edit] ** 2
        for at in range(num_nodes):
            if sizes[at] == 1:
                calls[at] = model.calls[number, nodes[at]]
        site = _SiteSums(sizes, stays, calls, unedited, gains, edits, weights, np.zeros(len(gains)))
        wrong = math.exp(-model.wrong[UNEDITED, number]), math.exp(-misread)
        _sum_up(site, wrong, squares, starts, others)
        _draw_down(site, misread, random_state, states, depth)
        for at in range(num_nodes):
            if calls[at] >= 0:
                truth[number, nodes[at]] = states[at]
                if depth[at] >= _WITNESSES:
                    counts[CHECKED] += 1
                    counts[MISREAD if calls[at] else LOST] += calls[at] != states[at]
