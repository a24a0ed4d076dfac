"""Choose the routes for each block, and share the time among them.

The routes are an algorithm portfolio. Each pauses often and says how much work it has done, and the
one that is furthest behind its share goes next. Work is counted, not timed, so runs repeat. The
shares are our own, and follow which route has lately narrowed the gap.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.kernel_cache import ensure_compiled
from msadh.engine.proof import PriceProof
from msadh.engine.subsets.recurrence import recurrence_route, table_size
from msadh.thresholds import search_sizes

_MOST_SHARE = 4.0
_TRAILING_SHARE = 0.1
_RECURRENCE_SHARE = 10.0
# Row prices often lead at first where another route soon wins, so that one has these seconds first.
_HEAD_START = 1.5
_FAIR_TRIAL_SECONDS = 3.0
# A first tree gains much from its first sweeps.
_YOUNG_SECONDS_PER_ROW = 2.5e-5


@dataclass
class _RouteTask:
    block: Block
    steps: Work[None]
    share: Callable[[], float]
    phase: str
    """What it was doing when it last paused."""
    delay: float = 0.0


def solve_blocks(blocks: Sequence[Block], control: Control) -> Work[None]:
    """Run until every block is solved or out of routes. The task furthest behind goes next."""
    tuning, racing = control.tuning, []
    for block in sorted(blocks, key=lambda block: block.matrix.num_rows):
        control.check()
        matrix, num_rows = block.matrix, block.matrix.num_rows
        fits = num_rows <= tuning.recurrence_rows and control.has_room_for(table_size(num_rows))
        is_slow = (
            num_rows > search_sizes.PLAIN_ROWS
            and matrix.width > search_sizes.WIDE_COLUMNS
            and not matrix.is_complete
        )
        if fits and num_rows <= tuning.quick_recurrence_rows and not is_slow:
            yield from recurrence_route(block, control)
        elif not block.is_solved:
            racing.append((block, fits))

    table_users: list[Block] = []
    tasks = [task for pair in racing for task in _racing_tasks(*pair, table_users, control)]
    queue = sorted((task.delay, number) for number, task in enumerate(tasks))
    while queue:
        control.check()
        spent, number = heapq.heappop(queue)
        task = tasks[number]
        control.phase = task.phase
        # The graphs of all open blocks are held at once.
        control.graph_share = 1 / max(1, sum(not other.is_solved for other, _ in racing))
        try:
            seconds = None if task.block.is_solved else next(task.steps, None)
        except MemoryError:
            seconds, control.hit_memory_limit = None, True
        if seconds is None:
            task.steps.close()
        else:
            task.phase = control.phase
            heapq.heappush(queue, (spent + seconds / task.share(), number))
            yield seconds


def _recurrence_in_turn(block: Block, control: Control, table_users: list[Block]) -> Work[None]:
    """One table at a time: that bounds the memory, and half a table proves nothing."""
    while table_users:
        yield 0.5
    table_users.append(block)
    try:
        yield from recurrence_route(block, control)
    finally:
        table_users.clear()


def _prices_route(block: Block, control: Control) -> Work[None]:
    """Most blocks are solved before it starts, and then its kernels are never loaded."""
    from msadh.engine.subsets.prices import prices_route

    yield from prices_route(block, control)


def _search_task(block: Block, control: Control) -> _RouteTask:
    from msadh.engine.tree_search.annealing import annealing_route

    spent = marked_at = 0.0
    earlier = later = block.cost

    def steps() -> Work[None]:
        nonlocal spent, marked_at, earlier, later
        for seconds in annealing_route(block, control):
            spent += seconds
            if spent > 1.5 * marked_at:
                marked_at, earlier, later = spent, later, block.cost
            yield seconds

    return _RouteTask(
        block, steps(), lambda: search_share(block, spent, earlier - block.cost), "first tree"
    )


def search_share(block: Block, spent: float, lately_saved: int) -> float:
    """The tree search's share of the time, where the graph's is 1."""
    gap = max(1, block.cost - block.bound)
    if not block.has_tree:
        return math.inf
    if spent < _YOUNG_SECONDS_PER_ROW * block.matrix.num_rows:
        return _MOST_SHARE
    # Once the bound is close, the graph finds the better trees.
    is_alone = gap > 0.02 * block.cost or _do_prices_lead(block)
    least = 0.4 if is_alone and spent < _FAIR_TRIAL_SECONDS else 0.1
    return min(_MOST_SHARE, least + 10 * lately_saved / min(gap, 0.05 * block.cost))


def _do_prices_lead(block: Block) -> bool:
    return any(isinstance(piece.proof, PriceProof) for piece in block.pieces)


def graph_share(block: Block) -> float:
    return _TRAILING_SHARE if _do_prices_lead(block) else 1.0


def prices_share(block: Block) -> float:
    """Row prices pay where the graph leaves a wide gap, and rows are few."""
    if _do_prices_lead(block):
        return 1.0
    gap = 1 - block.bound / block.cost
    return 0.02 + min(1.0, (10 * gap) ** 2) * min(1.0, 50 / block.matrix.num_rows)


def _racing_tasks(
    block: Block, with_recurrence: bool, table_users: list[Block], control: Control
) -> list[_RouteTask]:
    ensure_compiled(control)
    from msadh.engine.graph.route import graph_route

    tuning, matrix = control.tuning, block.matrix
    tasks = []
    if tuning.annealing:
        tasks.append(_search_task(block, control))
    # A wide block's graph never beats a table.
    is_hopeless = with_recurrence and matrix.width > search_sizes.WIDE_COLUMNS
    if tuning.graph and matrix.num_rows > tuning.graph_rows:
        from msadh.engine.parts.route import parts_route

        # The parts are clades, so they wait for a fair tree.
        delay = _YOUNG_SECONDS_PER_ROW * matrix.num_rows / _MOST_SHARE / 2
        steps = parts_route(block, control)
        tasks.append(_RouteTask(block, steps, lambda: 1.0, "tree search", delay))
    elif tuning.graph and not is_hopeless:
        share = partial(graph_share, block)
        tasks.append(_RouteTask(block, graph_route(block, control), share, "ancestor graph"))
    if with_recurrence:
        steps = _recurrence_in_turn(block, control, table_users)
        tasks.append(_RouteTask(block, steps, lambda: _RECURRENCE_SHARE, "recurrence"))
    if matrix.num_rows <= tuning.priced_rows:
        share = partial(prices_share, block)
        delay = _HEAD_START / (_RECURRENCE_SHARE if with_recurrence else 1)
        tasks.append(_RouteTask(block, _prices_route(block, control), share, "row prices", delay))
    return tasks
