"""Run a SAT solver under a time limit, so that Ctrl-C stays an ordinary KeyboardInterrupt."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from . import thresholds
from .clock import Clock
from .waiting import run_stoppable

Clause = list[int]


class Answer(NamedTuple):
    """The true variables of a model; or None, with the lines of a DRUP proof if one was asked."""

    model: set[int] | None
    proof: list[str]


def solve(clauses: Iterable[Sequence[int]], clock: Clock, *, with_proof: bool = False) -> Answer:
    """Raises TimeoutError when the clock runs out."""
    from pysat.solvers import Glucose4

    # Glucose can be interrupted, unlike CaDiCaL, and its proofs need only unit propagation.
    with Glucose4(with_proof=with_proof) as solver:
        for count, clause in enumerate(clauses):
            if count % thresholds.CLAUSES_BETWEEN_CHECKS == 0:
                clock.check()
            solver.add_clause(clause)
        # Most calls are easy, and not worth a thread.
        solver.prop_budget(200_000)
        is_satisfiable = solver.solve_limited(expect_interrupt=True)
        if is_satisfiable is None:
            solver.prop_budget(-1)
            is_satisfiable = run_stoppable(
                lambda: solver.solve_limited(expect_interrupt=True), solver.interrupt, clock
            )
        if is_satisfiable is None:
            raise TimeoutError("the time limit was reached")
        if is_satisfiable:
            return Answer({literal for literal in solver.get_model() if literal > 0}, [])
        if not with_proof:
            return Answer(None, [])
        lines = solver.get_proof()
        # Glucose leaves out the empty clause when unit propagation alone refutes the formula.
        return Answer(None, lines if lines[-1:] == ["0"] else [*lines, "0"])
