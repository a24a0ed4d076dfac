"""The route for many rows: grow the ancestor graph until it stops leaking, then close the gap.

Any radii give a valid bound, so it starts with none and alternates bounding with widening. A small
graph is built whole instead. Once little flow leaks, branch and bound takes over.
"""

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.ancestors import Ancestors
from msadh.engine.graph.attempt import Attempt
from msadh.engine.graph.closure import Closure
from msadh.engine.graph.growth import Growth

_TURNS_PER_THOROUGH_ONE = 4
# The search starts once this little flow leaks. Cuts keep stirring up small leaks, so more is
# tolerated with each turn that has not raised the bound.
_TOLERATED, _MORE_TOLERATED, _MOST_TOLERATED = 0.05, 0.03, 0.5


def graph_route(block: Block, control: Control) -> Work[None]:
    whole_work = control.tuning.whole_graph_work
    block.routes.add("graph")
    start, whole = None, (yield from build_whole(block, whole_work // 10, control))
    if whole is None:
        growth, has_tried_whole = Growth(block, control), False
    turn = last_rise = reached = 0
    while whole is None:
        turn += 1
        attempt = Attempt(block, growth.closure.ancestors(), start, control)
        tolerated = min(_TOLERATED + _MORE_TOLERATED * (turn - last_rise), _MOST_TOLERATED)
        yield from attempt.bound(turn % _TURNS_PER_THOROUGH_ONE == 0, tolerated)
        if block.bound > reached:
            last_rise, reached = turn, block.bound
        start, leaks = attempt.relaxation.save(), attempt.leaks()
        if leaks.flows.sum() <= tolerated:
            # Branching on a graph that cannot leak never has to start again.
            if not (has_tried_whole or attempt.ancestors.is_real.all()):
                has_tried_whole = True
                if whole := (yield from build_whole(block, 2 * whole_work, control)):
                    break
            if (found := (yield from attempt.close_gap())) is None:
                return
            leaks, last_rise = found, turn
        yield from growth.widen(attempt, leaks)
    attempt = Attempt(block, whole, start, control)
    yield from attempt.bound(is_thorough=True, tolerated=0.0)
    yield from attempt.close_gap()


def build_whole(block: Block, most_work: int, control: Control) -> Work[Ancestors | None]:
    """The graph with no limit on any radius, if it is small."""
    if block.matrix.num_rows**2 > most_work:
        return None
    try:
        closure = Closure(block.matrix, block.star_cost, control)
        return closure.ancestors() if (yield from closure.close(most_work)) else None
    except MemoryError:
        return None
