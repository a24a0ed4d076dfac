"""The rows' closure under merging partners, which grows in place as radii are widened.

Its states are the candidate ancestors, as in Cassiopeia's potential graph (Jones et al. 2020). Here
each state has a radius of its own, and no pair within the radii is left out, which is what makes
the graph a relaxation. This module holds the memory; `kernels.closure` does the merging.
"""

from typing import Any

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.graph.ancestors import Ancestors
from msadh.engine.kernels import closure as kernels
from msadh.engine.kernels import store as stores
from msadh.engine.kernels.neighbours import Index, arrange
from msadh.engine.kernels.store import ARCS, CHANGES, STATES, WORK, Store
from msadh.engine.kernels.vectors import WIDTH
from msadh.engine.matrix import BitMatrix, Flags, Ints, IntTable, Rows, column_counts
from msadh.thresholds import graph_sizes

_SECONDS_PER_WORK = 1.1e-8
# With what the graph and its relaxation take for each.
_BYTES_PER_STATE = 400
_BYTES_PER_ARC = 80
_NO_LIMIT = 1 << 60


class Closure:
    def __init__(
        self, matrix: BitMatrix, radius: int, control: Control, num_anchors: int = 0
    ) -> None:
        """Every state starts with this radius. Raises MemoryError past the limit, as all do.

        The last rows may be *anchors*: states can hang from them, but they cost nothing.
        """
        self._control, self._first_radius = control, radius
        self._first_anchor = matrix.num_rows - num_anchors
        # A search rules out the most with the rarest characters, so they come first.
        rarest_first = np.argsort(column_counts(matrix.must, matrix.width), kind="stable")
        matrix = matrix.with_columns(rarest_first)
        self._weights = matrix.weights
        self._is_shortcut: Flags
        self._rows = rows = _arranged(matrix.must, matrix.allowed)
        self._start(matrix.must[rows], matrix.allowed[rows], np.full(len(rows), radius))

    @property
    def num_arcs(self) -> int:
        return int(self.store.counts[ARCS])

    @property
    def num_states(self) -> int:
        return int(self.store.counts[STATES])

    def close(self, most_work: int = _NO_LIMIT) -> Work[bool]:
        """False if it takes more work than this."""
        return self._run(np.zeros((0, 4), np.int64), most_work)

    def is_reached(self, states: Ints) -> Flags:
        return self.store.radius[states] != stores.UNREACHED

    def widen(self, states: Ints, radii: Ints, budgets: Ints) -> Work[Ints]:
        """Widen each in turn, unless that adds more arcs than its budget. Returns how many each
        added, or had added when it was undone."""
        requests = np.column_stack([states, radii, budgets, np.zeros_like(states)])
        yield from self._run(requests, _NO_LIMIT)
        return requests[:, kernels.ADDED]

    def narrow(self, states: Ints, radii: Ints) -> Work[Ints]:
        """Start again with these radii, rows included. Returns each state's former number."""
        store, num_rows = self.store, len(self._rows)
        wanted = np.zeros(self.num_states, np.int64)
        wanted[states] = radii
        others = states[states >= num_rows]
        others = others[_arranged(store.must[others], store.allowed[others])]
        kept = np.append(np.arange(num_rows), others)
        must, allowed = store.must[kept], store.allowed[kept]
        del store, self.store
        self._start(must, allowed, wanted[kept])
        yield from self.close()
        self.store.wanted[:] = 0
        return kept

    def ancestors(self) -> Ancestors:
        marked = len(self._is_shortcut)
        self._is_shortcut = np.append(self._is_shortcut, np.zeros(self.num_arcs - marked, bool))
        stores.mark_shortcuts(self.store, marked, self._is_shortcut)
        return Ancestors.of(self.store, np.flatnonzero(~self._is_shortcut), self._rows)

    def _run(self, requests: IntTable, most_work: int) -> Work[bool]:
        control, counts, turn = self._control, self.store.counts, np.array([-1, 0, 0])
        while counts[WORK] < most_work:
            control.phase, done = "ancestor graph", int(counts[WORK])
            goal = min(done + graph_sizes.WORK_PER_SLICE, most_work)
            status = kernels.widen(self.store, requests, turn, goal, control.stop)
            control.check()
            yield (counts[WORK] - done) * _SECONDS_PER_WORK
            if status == kernels.FINISHED:
                return True
            if status == kernels.FULL:
                self._make_room(int(self.store.first_column[self.num_states]))
        return False

    def _start(self, must: Rows, allowed: Rows, wanted: Ints) -> None:
        weights, none, few = self._weights, np.zeros(0, np.int64), np.zeros(0, np.int32)
        index = np.zeros((len(weights), 0), np.uint64)
        self.store = Store(
            weights,
            least_weight=int(weights.min()),
            num_rows=len(self._rows),
            counts=np.array([len(wanted), 0, 0, 0]),
            must=must,
            allowed=allowed,
            folded=np.zeros((0, WIDTH), np.uint64),
            first_column=none,
            columns=few,
            hashes=np.zeros(0, np.uint64),
            rank=none,
            wanted=wanted,
            radius=none,
            searched=none,
            escape=none,
            merged_from=none.reshape(0, 2),
            last_arc=none,
            arcs=none.reshape(0, 4),
            state_table=few,
            arc_table=few,
            near=Index(
                index,
                index,
                np.zeros((2, len(weights)), np.int64),
                np.zeros(2 * WIDTH, np.uint64),
                few,
            ),
            queue=none,
            changes=none.reshape(0, 2),
        )
        self._is_shortcut = np.zeros(0, bool)
        self._make_room(int(np.bitwise_count(must).sum()))
        kernels.begin(self.store)
        self.store.escape[np.flatnonzero(self._rows >= self._first_anchor)] = stores.ROOT

    def _make_room(self, ones: int) -> None:
        store, counts, width = self.store, self.store.counts, len(self._weights)
        states = _room_for(max(counts[STATES], graph_sizes.FIRST_STATES), len(store.must))
        arcs = _room_for(max(counts[ARCS], states), len(store.arcs))
        # Pages that were never written take no memory.
        size = min(states, 1.5 * counts[STATES]) * (_BYTES_PER_STATE + 30 * store.must.shape[1])
        size += 6 * ones + arcs * _BYTES_PER_ARC
        if not self._control.has_room_for(size / self._control.graph_share):
            raise MemoryError
        by_state = "must allowed folded first_column hashes rank radius searched escape merged_from"
        names = (*by_state.split(), "last_arc", "queue")
        longer: dict[str, Any] = {name: _padded(getattr(store, name), states) for name in names}
        wanted = _padded(store.wanted, states)
        wanted[len(store.wanted) :] = self._first_radius
        self.store = store._replace(
            **longer,
            wanted=wanted,
            columns=_padded(store.columns, _room_for(ones + width, len(store.columns))),
            arcs=_padded(store.arcs, arcs),
            state_table=np.zeros(2 << (states - 1).bit_length(), np.int32),
            arc_table=np.zeros(2 << (arcs - 1).bit_length(), np.int32),
            near=store.near._replace(
                rows=_lengthened(store.near.rows, states),
                summary=_lengthened(store.near.summary, states // 64 + 1),
                found=np.zeros(states + 1, np.int32),
            ),
            changes=_padded(store.changes, _room_for(counts[CHANGES] + states, len(store.changes))),
        )
        stores.fill_tables(self.store)


def _room_for(count: int, room: int) -> int:
    return room if count + 8 < 0.8 * room else 2 * int(count) + 16


def _padded(known: np.ndarray, size: int) -> np.ndarray:
    if len(known) >= size:
        return known
    whole = np.zeros((size, *known.shape[1:]), known.dtype)
    whole[: len(known)] = known
    return whole


def _lengthened(index: Rows, bits: int) -> Rows:
    """To an odd number of vectors, so that the rows do not compete for one place in the cache."""
    more = WIDTH * (bits // (64 * WIDTH) + 1 | 1) - index.shape[1]
    return np.pad(index, ((0, 0), (0, more))) if more else index


def _arranged(must: Rows, allowed: Rows) -> Ints:
    order = np.arange(len(must))
    arrange(must, allowed, graph_sizes.UNSORTED_STATES, order)
    return order
