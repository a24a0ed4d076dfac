"""Choose the routes for each block, and share the time among them."""

import heapq
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from msadh.engine.block import Block
from msadh.engine.cache import ensure_compiled
from msadh.engine.control import Control, Work
from msadh.engine.plan import Plan
from msadh.engine.recurrence import recurrence_route, table_size


class _Task(NamedTuple):
    block: Block
    steps: Work[None]
    share: Callable[[], float]


def solve_blocks(blocks: Sequence[Block], control: Control) -> Work[None]:
    """Run until every block is solved or out of routes. The task furthest behind goes next."""
    tasks, tuning = [], control.tuning
    for block in sorted(blocks, key=lambda block: block.matrix.num_rows):
        control.check()
        num_rows = block.matrix.num_rows
        fits = num_rows <= tuning.recurrence_rows and control.has_room_for(table_size(num_rows))
        if fits and num_rows <= tuning.quick_recurrence_rows:
            yield from recurrence_route(block, control)
        elif not block.is_solved:
            tasks += _racing_tasks(block, fits, control)

    queue = [(0.0, number) for number in range(len(tasks))]
    while queue:
        control.check()
        spent, number = heapq.heappop(queue)
        block, steps, share = tasks[number]
        try:
            seconds = None if block.is_solved else next(steps, None)
        except MemoryError:
            seconds, control.hit_memory_limit = None, True
        if seconds is None:
            steps.close()
        else:
            heapq.heappush(queue, (spent + seconds / share(), number))
            yield seconds


def _sample_route(block: Block, control: Control) -> Work[None]:
    """Bound a very large block by solving ever larger samples of its rows."""
    matrix = block.matrix
    order = np.random.default_rng(control.seed).permutation(matrix.num_rows)
    size = control.tuning.sample_rows
    while 2 * size <= matrix.num_rows:
        rows = np.sort(order[:size])
        plan = Plan(matrix.with_rows(rows), None, control)
        for seconds in solve_blocks(plan.blocks, control):
            if plan.bound > block.bound:
                block.offer_bound([p._replace(rows=rows[p.rows]) for p in plan.pieces()])
                block.routes.add("row samples")
            yield seconds
            if plan.bound > 0.8 * plan.cost and plan.bound >= block.bound:
                break
        size *= 3


def _racing_tasks(block: Block, with_recurrence: bool, control: Control) -> list[_Task]:
    ensure_compiled(control)
    from msadh.engine.annealing import annealing_route
    from msadh.engine.block_bounds import block_bounds_route
    from msadh.engine.graph_route import graph_route

    def gap() -> float:
        return 1 - block.bound / block.cost

    tuning = control.tuning
    is_huge = block.matrix.num_rows > 10 * tuning.sample_rows
    few_rows = min(1.0, 100 / block.matrix.num_rows)
    routes = [
        # Once the bound is close, the graph finds the better trees.
        (tuning.annealing, annealing_route, lambda: 1.0 if gap() > 0.03 else 0.2),
        (tuning.graph, graph_route, lambda: 1.0),
        (tuning.block_bounds and is_huge, _sample_route, gap),
        (with_recurrence, recurrence_route, lambda: 10.0),
        (
            tuning.block_bounds and not (with_recurrence or is_huge),
            block_bounds_route,
            lambda: 0.03 + gap() ** 2 * few_rows,
        ),
    ]
    return [_Task(block, route(block, control), share) for is_on, route, share in routes if is_on]
