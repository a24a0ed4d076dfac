"""Find the optimum with the cheapest oracle that can."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from msadh.claims.claim import Skipped, Violated
from msadh.deadline import Deadline, OutOfTime
from msadh.errors import RefusedError
from msadh.options import SolveOptions
from oracles import brute_force
from oracles.matrix import TooLarge, distinct_rows

if TYPE_CHECKING:
    from msadh.claims.case import Case

_MAX_SHAPE_TAXA = 11
# CP-SAT is quick or hopeless, and the engine must leave time for its certificate to be checked.
_CPSAT_SHARE = 0.2
_CPSAT_SECONDS = 5.0
_ENGINE_SHARE = 0.65


def fits_table(case: "Case") -> bool:
    from oracles.clade_table import MAX_TAXA

    return case.instance.is_complete and len(case.terminals) <= MAX_TAXA + 1


def ask_oracles(case: "Case") -> tuple[int, str]:
    """The optimum in units, and the oracle that proved it."""
    must, allowed, weights = case.instance.must, case.instance.allowed, case.instance.weights
    is_quick = brute_force.is_quick(must, allowed)
    if not is_quick and fits_table(case):
        return case.tabled[0], "table of clades"
    if is_quick or len(distinct_rows(must, allowed)) <= _MAX_SHAPE_TAXA:
        return brute_force.optimum(must, allowed, weights, case.clock.remaining), "brute force"
    seconds = min(_CPSAT_SECONDS, case.deadline.remaining * _CPSAT_SHARE)
    with suppress(OutOfTime, RefusedError), _within(case, seconds):
        return case.run(SolveOptions("cpsat")).bound_units, "cpsat"
    return _certified(case), "checked certificate"


@contextmanager
def _within(case: "Case", seconds: float) -> Iterator[None]:
    outer = case.deadline
    case.deadline = Deadline(seconds, within=outer)
    try:
        yield
    finally:
        case.deadline = outer


def _certified(case: "Case") -> int:
    """The engine only proposes: its bound counts once the independent checker accepts it."""
    from msadh.certificate import matrix_of, to_document
    from oracles.certificate import Malformed, Refuted
    from oracles.timed_check import check_in_time

    options = SolveOptions("auto", certify=True)
    with suppress(OutOfTime, Skipped), _within(case, case.deadline.remaining * _ENGINE_SHARE):
        case.run(options)
    result = case.runs.get(options)
    if result is None or result.tree is None:
        raise OutOfTime
    try:
        proved = check_in_time(matrix_of(case.instance), to_document(result), case.clock)
    except Malformed as limit:
        raise TooLarge(str(limit)) from None
    except Refuted as step:
        raise Violated(f"the engine's certificate is refuted: {step}") from None
    case.certified_bound = max(case.certified_bound, proved.lower_bound)
    if proved.lower_bound < proved.cost:
        raise OutOfTime
    return proved.cost
