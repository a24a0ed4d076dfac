"""The route for many rows: grow the ancestor graph until its bound stalls, then close the gap."""

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.ancestors import Ancestors, Radii, build_ancestors
from msadh.engine.graph.attempt import Attempt
from msadh.engine.matrix import Ints
from msadh.thresholds import graph_sizes

# A round that closes less of the gap than this has stalled.
_PROGRESS = 0.02
_GROWTH_BEFORE_NARROWING = 1.5


def graph_route(block: Block, control: Control) -> Work[None]:
    """Widen the radii that the fractional tree leaks through, and narrow those it has spare."""
    matrix, whole_work = block.matrix, control.tuning.whole_graph_work
    block.routes.add("graph")
    ancestors = yield from _build_whole(block, whole_work // 20, control)
    if ancestors is None:
        rows = np.arange(matrix.num_rows)
        radii = Radii(matrix.must, matrix.allowed, np.zeros_like(rows))
        ancestors = yield from _widen(block, radii, rows, matrix.num_rows**2 // 128, control)
    start, reached, narrowed_size, has_tried_whole = None, 0, 0, False
    while ancestors is not None:
        attempt = Attempt(block, ancestors, control)
        yield from attempt.bound(start)
        leaks, start = attempt.leaks(), attempt.relaxation.save()
        gain, reached = attempt.argument.bound - reached, max(reached, attempt.argument.bound)
        is_rising = len(leaks) > 0 and gain > _PROGRESS * (block.cost - reached)
        if not (is_rising or has_tried_whole or ancestors.is_real.all()):
            # Branching on a graph that cannot leak never has to start again.
            has_tried_whole = True
            if whole := (yield from _build_whole(block, whole_work, control)):
                ancestors = whole
                continue
        wanted = ancestors.radius.copy()
        narrowed_size = narrowed_size or len(wanted)
        # Narrowing every round makes the same states leave and come back.
        if is_rising and len(wanted) >= _GROWTH_BEFORE_NARROWING * narrowed_size:
            wanted, narrowed_size = _needed(attempt, ancestors), 0
        if not len(leaks):
            leaks = yield from attempt.close_gap()
            if not len(leaks):
                return
        wanted[leaks] = ancestors.radius[leaks]
        radii, places = ancestors.with_radii(wanted, leaks)
        work = ancestors.work
        del attempt, ancestors
        ancestors = yield from _widen(block, radii, places, work, control)


def _widen(
    block: Block, radii: Radii, places: Ints, last_work: int, control: Control
) -> Work[Ancestors | None]:
    """Widen by part of a typical edge. If the graph explodes, try with fewer of the places."""
    matrix = block.matrix
    step = int(max(1, block.bound / matrix.num_rows / 4, np.median(matrix.weights) / 2))
    places = np.random.default_rng([control.seed, last_work]).permutation(places)
    for halvings in range(graph_sizes.MOST_HALVINGS):
        wanted = radii.wanted.copy()
        wanted[places[: 1 + (len(places) >> halvings)]] += step
        work_limit = (graph_sizes.FREE_WORK + 3 * last_work) * 1.3**halvings
        ancestors = yield from build_ancestors(
            matrix, radii._replace(wanted=wanted), work_limit, control
        )
        if ancestors is not None:
            return ancestors
    return None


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
