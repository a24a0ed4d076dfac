"""Watch a run from outside: report how it goes, and say when it must stop to end in time."""

import math
from collections import deque
from collections.abc import Callable

from msadh.engine.block import SECONDS_PER_ROW_ADDED
from msadh.engine.control import Control
from msadh.engine.matrix import num_words
from msadh.engine.reducing.decomposition import Decomposition
from msadh.model.instance import Instance
from msadh.runtime import compiler
from msadh.runtime.deadline import Deadline
from msadh.runtime.progress import Progress
from msadh.thresholds import search_sizes

_TICK = 0.05
# What labelling and checking the tree will take, which comes out of the time limit.
_SECONDS_PER_TAXON = 4e-6
_SECONDS_PER_ROW = 7e-6
_SECONDS_PER_WORD = 2e-7
_SECONDS_PER_WORD_UNCROSSED = 3e-6
_PACKING_SHARE = 0.1
_MOST_SLOWNESS = 4.0
# The trie that stands in for a first tree has many more gains, and takes this much longer.
_TRIE_EXCESS = 3.3


class Watch:
    def __init__(
        self,
        instance: Instance,
        control: Control,
        decomposition: Callable[[], Decomposition | None],
        deadline: Deadline,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self._instance, self._control, self._decomposition = instance, control, decomposition
        self._deadline, self._progress = deadline, progress
        self._each_once = instance.units_of(instance.present)
        self._phases: deque[str] = deque(maxlen=round(1 / _TICK))
        self._last_chance, self._slowness = math.inf, 1.0

    def note_packing(self, seconds: float) -> None:
        """Packing the matrix is work like finishing, so it shows the machine's pace."""
        expected = _PACKING_SHARE * self.seconds_to_finish
        self._slowness = min(_MOST_SLOWNESS, max(1.0, seconds / (expected or 1)))

    @property
    def bound(self) -> int:
        decomposition = self._decomposition()
        return decomposition.bound if decomposition else self._each_once

    @property
    def seconds_to_finish(self) -> float:
        """Less once the reductions have shown that few rows need a node of their own."""
        taxa, decomposition = self._instance.num_taxa, self._decomposition()
        rows = min(taxa, decomposition.num_rows) if decomposition else taxa
        words = num_words(self._instance.num_characters)
        seconds = (_SECONDS_PER_TAXON + _SECONDS_PER_WORD * words) * taxa + _SECONDS_PER_ROW * rows
        # Only a tree of few gains is searched for crossing paths, which is slow on a wide matrix.
        seconds += (
            _SECONDS_PER_WORD_UNCROSSED * min(rows, search_sizes.UNCROSSED_GAINS // 20) * words
        )
        return seconds * self._slowness

    @property
    def seconds_to_next_look(self) -> float:
        return min(_TICK, max(self._deadline.remaining, self.seconds_to_finish))

    def is_out_of_time(self) -> bool:
        """With no tree yet, the search goes on while that should end the run sooner than a trie."""
        finish, decomposition = self.seconds_to_finish, self._decomposition()
        remaining, now, excess = (
            self._deadline.remaining,
            self._deadline.elapsed,
            _TRIE_EXCESS * finish,
        )
        if decomposition and decomposition.has_tree:
            return remaining <= finish
        if remaining > finish + excess:
            return False
        self._last_chance = min(self._last_chance, now + excess)
        wait = SECONDS_PER_ROW_ADDED * self._instance.num_taxa
        if decomposition:
            wait = sum(
                block.seconds_to_tree for block in decomposition.blocks if not block.has_tree
            )
        is_near = wait < excess and self._control.phase != compiler.PHASE
        return now >= self._last_chance or not is_near

    def sample(self) -> None:
        """Routes take short turns, so it reports the phase that had most of the last second."""
        self._phases.appendleft(self._control.phase)
        self._report(max(self._phases, key=self._phases.count), None)

    def announce(self, phase: str, units: int | None = None) -> None:
        """A phase after the search, if it will last long enough to be seen."""
        if self.seconds_to_finish > _TICK:
            self._report(phase, units)

    def _report(self, phase: str, units: int | None) -> None:
        if self._progress is None:
            return
        decomposition, to_cost = self._decomposition(), self._instance.to_cost
        if units is None and decomposition and decomposition.has_tree:
            units = decomposition.cost
        cost = None if units is None else to_cost(units)
        self._progress(Progress(phase, cost, to_cost(self.bound), self._deadline.elapsed))
