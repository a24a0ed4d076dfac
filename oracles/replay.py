"""Replay a DRUP proof on MiniSat's unit propagation, in a few times the solver's time.

This tests a proof that we have just made. `rup` is the checker that trusts no solver, and is many
times slower.
"""

import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from .clock import Clock
from .rup import Rejected, Step
from .sat import Clause
from .waiting import run_stoppable

_DEAD_SHARE = 0.15


def replay(clauses: list[Clause], steps: Iterable[Step], clock: Clock) -> None:
    """Return only if the steps lead to the empty clause. Raises Rejected, or TimeoutError."""
    from pysat.solvers import Minisat22

    is_stopped = threading.Event()
    progress = _Replay(steps, Clock(is_cancelled=is_stopped.is_set))

    def work() -> None:
        # MiniSat cannot delete a clause, so it is started afresh when it holds many dead ones.
        while not progress.is_refuted:
            with Minisat22() as solver:
                progress.advance(solver, clauses)

    # In the main thread, PySAT would take Ctrl-C for itself.
    run_stoppable(work, is_stopped.set, clock)


class _Replay:
    def __init__(self, steps: Iterable[Step], clock: Clock) -> None:
        self.is_refuted = False
        self._steps: Iterator[tuple[int, Step]] = enumerate(steps, 1)
        self._clock = clock
        self._lemmas: Counter[frozenset[int]] = Counter()

    def advance(self, solver: Any, clauses: list[Clause]) -> None:
        for clause in [*clauses, *self._lemmas]:
            solver.add_clause(clause)
        dead: list[frozenset[int]] = []
        for number, (is_deletion, literals) in self._steps:
            lemma = frozenset(literals)
            if is_deletion:
                dead += [lemma] * (lemma in self._lemmas)
                if len(dead) > _DEAD_SHARE * (len(self._lemmas) + len(clauses)):
                    return self._bury(solver, dead)
            elif not self._follows(solver, literals):
                raise Rejected(f"step {number} of the proof does not follow")
            elif not literals:
                self.is_refuted = True
                return None
            else:
                solver.add_clause(literals)
                self._lemmas[lemma] += 1
        raise Rejected("the proof ends before the empty clause")

    def _bury(self, solver: Any, dead: list[frozenset[int]]) -> None:
        """A literal that was derived outlives its reason."""
        self._lemmas -= Counter(dead)
        # Assuming a literal that is true already forces nothing, not even itself.
        idle = (each for each in frozenset().union(*dead) if not solver.propagate([each])[1])
        units = [each for each in idle if self._follows(solver, [each])]
        self._lemmas.update(frozenset([unit]) for unit in units)

    def _follows(self, solver: Any, literals: list[int]) -> bool:
        self._clock.check()
        is_consistent, _ = solver.propagate([-literal for literal in literals])
        return not is_consistent
