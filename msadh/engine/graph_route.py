"""The route for many rows: grow the ancestor graph until its bound stalls, then close the gap."""

import math

import numpy as np

from msadh.engine.ancestors import Ancestors, Radii, build_ancestors
from msadh.engine.attempt import Attempt
from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.matrix import Ints

# A round that closes less of the gap than this has stalled.
_PROGRESS = 0.02


def graph_route(block: Block, control: Control) -> Work[None]:
    """Widen the radii that the fractional tree leaks through, and narrow those it has spare."""
    matrix, tuning = block.matrix, control.tuning
    block.routes.add("graph")
    ancestors = yield from _build_whole(block, tuning.whole_graph_work // 20, control)
    radii = Radii(matrix.must, matrix.allowed, np.full(matrix.num_rows, _step(block)))
    start, reached, has_tried_whole = None, 0, False
    while True:
        ancestors = ancestors or (yield from build_ancestors(matrix, radii, math.inf, control))
        if ancestors is None:
            return
        attempt = Attempt(block, ancestors, control)
        yield from attempt.bound(start)
        leaks, start = attempt.leaks(), attempt.relaxation.save()
        is_rising = attempt.claim.bound - reached > _PROGRESS * (block.cost - reached)
        reached = max(reached, attempt.claim.bound)
        if not (is_rising and len(leaks)) and not ancestors.is_real.all() and not has_tried_whole:
            # Branching on a graph that cannot leak never has to start again.
            has_tried_whole = True
            if whole := (yield from _build_whole(block, tuning.whole_graph_work, control)):
                ancestors = whole
                continue
        wanted = (
            _needed(attempt, ancestors) if is_rising and len(leaks) else ancestors.radius.copy()
        )
        if not len(leaks):
            leaks = yield from attempt.close_gap()
            if not len(leaks):
                return
        wanted[leaks] = ancestors.radius[leaks] + _step(block)
        radii, ancestors = ancestors.with_radii(wanted), None
        del attempt


def _step(block: Block) -> int:
    """How much to widen a radius by: part of a typical edge."""
    matrix = block.matrix
    return int(max(1, block.cost / matrix.num_rows / 4, np.median(matrix.weights) / 2))


def _needed(attempt: Attempt, ancestors: Ancestors) -> Ints:
    """The radii that the present potentials fit within."""
    relaxation, needed = attempt.relaxation, np.zeros_like(ancestors.radius)
    needed[relaxation.graph.state_ids[:-1]] = np.ceil(relaxation.state_potentials() - 0.05)
    return np.clip(needed, 0, ancestors.radius)


def _build_whole(block: Block, work_limit: int, control: Control) -> Work[Ancestors | None]:
    """The graph with no limit on any radius, if it is small."""
    matrix, no_limit = block.matrix, block.star_cost
    if matrix.num_rows**2 > work_limit:
        return None
    radii = Radii(matrix.must, matrix.allowed, np.full(matrix.num_rows, no_limit), no_limit)
    return (yield from build_ancestors(matrix, radii, work_limit, control))
