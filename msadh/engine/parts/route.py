"""The route for very many rows: solve the best tree's clades apart, and join their proofs.

Work and memory then grow in proportion to the rows, and the parts share out among threads or over
a Dask cluster. Each pass starts afresh with more work than the last. Once a pass has nothing more
to give, the graph of all rows takes over, as only that can close the gap.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.route import graph_route
from msadh.engine.parts.cluster import solve_on_cluster
from msadh.engine.parts.cutting import cut_into_parts, restricted
from msadh.engine.parts.joining import bytes_per_state, join
from msadh.engine.parts.part import PartJob, SolvedPart, solve_part
from msadh.engine.reducing.components import graft
from msadh.engine.tree_search.annealing import polish
from msadh.runtime.deadline import Deadline
from msadh.thresholds import graph_sizes

# In counted seconds, which the clock exceeds about twice.
_FIRST_SECONDS_PER_ROW = 1e-4
_WORK_RATIO = 5
# Joining takes this share of a pass's time at 200,000 rows, and slowly more with more.
_JOINING_SHARE, _JOINING_EXPONENT, _GROWTH_PER_ROW = 0.09, 0.4, 5e-6
# With less than this left for a row, by the clock of one thread, no pass would prove anything.
_LEAST_SECONDS_PER_ROW = 5e-5
# Potentials count in parts of a unit so small that a typical weight is about this many.
_STEPS_PER_WEIGHT = 1 << 16


def parts_route(block: Block, control: Control) -> Work[None]:
    while not block.has_tree and control.tuning.annealing:
        yield 0.0
    block.routes.add("parts")
    num_rows, work, can_gain = block.matrix.num_rows, _FIRST_SECONDS_PER_ROW, True
    joining = min(0.5, _JOINING_SHARE * max(1, num_rows * _GROWTH_PER_ROW) ** _JOINING_EXPONENT)
    last, expected = (
        each * num_rows / control.threads for each in (_LEAST_SECONDS_PER_ROW, 3 * work)
    )
    while can_gain:
        seconds = (1 - joining) * control.spare_seconds()
        if seconds < last:
            return
        # When the time limit leaves little room for a pass after this one, this takes all of it.
        is_last = seconds < (1 + _WORK_RATIO) * expected
        control.phase, clock = "parts", Deadline(seconds)
        passing = PassOverParts(block, math.inf if is_last else work, clock, control)
        solved = passing.solve()
        last, expected, work = clock.elapsed, _WORK_RATIO * clock.elapsed, _WORK_RATIO * work
        yield from passing.offer(solved)
        can_gain = any(part.can_gain for part in solved)
    if control.tuning.whole_after_parts:
        yield from graph_route(block, control)


class PassOverParts:
    def __init__(self, block: Block, work: float, clock: Deadline, control: Control) -> None:
        """`work` is for each row, and `clock` for all."""
        self._block, self._control, self._work, self._clock = block, control, work, clock
        matrix = block.matrix
        self._parts = parts = cut_into_parts(matrix, block.topology, control.tuning.part_rows)
        self._scale = max(1, min(block.scale, int(_STEPS_PER_WEIGHT / matrix.weights.mean())))
        self._tuning = replace(control.tuning, odd_cuts=False)
        room = control.memory * control.graph_share / bytes_per_state(matrix)
        self._states_per_row = min(room, graph_sizes.MOST_JOINED_STATES) / matrix.num_rows
        if not control.has_room_for(control.memory * matrix.num_rows / room):
            raise MemoryError
        self._rows_left = np.cumsum([len(part.rows) for part in parts][::-1])[::-1]

    def solve(self) -> list[SolvedPart]:
        control, numbers = self._control, range(len(self._parts))
        if control.scheduler is not None:
            return solve_on_cluster(self._job, len(numbers), self._tuning, control)
        return control.share_out([partial(self._solve_here, number) for number in numbers])

    def offer(self, solved: Sequence[SolvedPart]) -> Work[None]:
        block, control = self._block, self._control
        control.phase = "joining parts"
        proofs = [part.proof for part in solved]
        members = [part.rows for part in self._parts]
        proof = join(block.matrix, members, proofs, self._scale, control)
        block.offer_whole_bound(proof.argument.bound, proof)
        seconds = sum(part.work for part in solved) / control.threads
        if control.tuning.annealing:
            trees = graft(block.matrix.num_rows, members, [part.tree for part in solved])
            seconds += sum(polish(block, trees, control, sweeps=0))
        yield seconds

    def _job(self, number: int, workers: int) -> PartJob:
        block, (rows, anchors) = self._block, self._parts[number]
        share = min(1.0, workers * len(rows) / self._rows_left[number])
        return PartJob(
            block.matrix.with_rows(rows),
            anchors,
            restricted(block.topology, rows),
            self._scale,
            work=self._work * len(rows),
            seconds=share * self._clock.remaining,
            most_states=int(self._states_per_row * len(rows)),
        )

    def _solve_here(self, number: int) -> SolvedPart:
        control = self._control
        own = Control(self._tuning, 1, control.memory / control.threads, control.seed, True)
        own.stop = control.stop
        return solve_part(self._job(number, control.threads), own)
