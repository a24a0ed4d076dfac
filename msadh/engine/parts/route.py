"""The route for very many rows: solve the best tree's clades apart, and join their proofs.

Work and memory then grow in proportion to the rows, and the parts share out among threads or over
a Dask cluster. Each pass starts afresh with more work than the last. Once a pass has nothing more
to give, the graph of all rows takes over, as only that can close the gap.
"""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.route import graph_route
from msadh.engine.parts.cutting import TreePart, cut_into_parts, restricted
from msadh.engine.parts.joining import bytes_per_state, join
from msadh.engine.parts.part import PartJob, SolvedPart, solve_on_worker, solve_part
from msadh.engine.reducing.components import graft
from msadh.engine.tree_search.annealing import polish
from msadh.errors import MsadhError
from msadh.runtime.deadline import Deadline
from msadh.thresholds import graph_sizes

_FIRST_SECONDS_PER_ROW = 3e-5
_WORK_RATIO = 8
# A guess at the clock's time for joining, which later passes measure.
_JOINING_SECONDS_PER_ROW = 3e-5
# A stronger pass has more states to join, with wider radii.
_JOINING_RATIO = 3.0
# Potentials count in parts of a unit so small that a typical weight is about this many.
_STEPS_PER_WEIGHT = 1 << 16


def parts_route(block: Block, control: Control) -> Work[None]:
    while not block.has_tree and control.tuning.annealing:
        yield 0.0
    block.routes.add("parts")
    num_rows, can_gain = block.matrix.num_rows, True
    work, solving, joining = _FIRST_SECONDS_PER_ROW, 0.0, _JOINING_SECONDS_PER_ROW * num_rows
    while can_gain:
        seconds = control.spare_seconds() - joining
        if seconds < solving:
            return
        # When the time limit leaves no room for a pass after this one, this one takes all of it.
        is_last = seconds < _WORK_RATIO * (1 + _WORK_RATIO / 2) * solving
        control.phase, clock = "parts", Deadline()
        parts = cut_into_parts(block.matrix, block.topology, control.tuning.part_rows)
        passing = _Pass(block, parts, math.inf if is_last else work, Deadline(seconds), control)
        solved = passing.solve()
        solving, clock = clock.elapsed, Deadline()
        yield from passing.offer(solved)
        joining, work = _JOINING_RATIO * clock.elapsed, _WORK_RATIO * work
        can_gain = any(part.can_gain for part in solved)
    if control.tuning.whole_after_parts:
        yield from graph_route(block, control)


class _Pass:
    def __init__(
        self,
        block: Block,
        parts: Sequence[TreePart],
        work: float,
        clock: Deadline,
        control: Control,
    ) -> None:
        """`work` is for each row, and `clock` for all."""
        self._block, self._parts, self._control = block, parts, control
        self._work, self._clock, matrix = work, clock, block.matrix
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
            return self._solve_on_cluster(control.scheduler)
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

    def _solve_on_cluster(self, scheduler: str) -> list[SolvedPart]:
        from msadh.runtime.pools import Failure, open_pool, run_all

        control, solved = self._control, {}
        with open_pool(1, scheduler) as pool:
            # A part's share of the time is worked out as it is sent, so none may wait in a queue.
            pool.capacity = pool.num_workers

            def load(number: int) -> Callable[[Deadline], SolvedPart]:
                job = self._job(number, pool.num_workers)
                return partial(solve_on_worker, job, self._tuning, control.seed)

            loaders = [partial(load, number) for number in range(len(self._parts))]
            for number, outcome in run_all(loaders, pool, _StopSignal(control)):
                if isinstance(outcome, Failure):
                    control.check()
                    raise MsadhError(f"a part of the matrix: {outcome.message}")
                solved[number] = outcome
        control.check()
        return [solved[number] for number in range(len(self._parts))]


class _StopSignal(threading.Event):
    def __init__(self, control: Control) -> None:
        super().__init__()
        self._control = control

    def is_set(self) -> bool:
        return bool(self._control.stop[0])
