"""Find the optimum with the cheapest oracle that can."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from msadh.claims.findings import Skipped, Violated
from msadh.claims.workbench import Workbench
from msadh.errors import RefusedError
from msadh.methods.options import SolveOptions
from msadh.runtime.deadline import Deadline, OutOfTime
from msadh_oracles import brute_force
from msadh_oracles.matrix import TooLarge, distinct_rows

_MAX_SHAPE_TAXA = 11
# CP-SAT is quick or hopeless, and the engine must leave time for its certificate to be checked.
_CPSAT_SHARE = 0.2
_CPSAT_SECONDS = 5.0
_ENGINE_SHARE = 0.65


def fits_table(bench: Workbench) -> bool:
    from msadh_oracles.clade_table import MAX_TAXA

    return bench.instance.is_complete and len(bench.terminals) <= MAX_TAXA + 1


def ask_oracles(bench: Workbench) -> tuple[int, str]:
    """The optimum in units, and the oracle that proved it."""
    must, allowed, weights = bench.instance.must, bench.instance.allowed, bench.instance.weights
    is_quick = brute_force.is_quick(must, allowed)
    if not is_quick and fits_table(bench):
        return bench.tabled[0], "table of clades"
    if is_quick or len(distinct_rows(must, allowed)) <= _MAX_SHAPE_TAXA:
        return brute_force.optimum(must, allowed, weights, bench.clock.remaining), "brute force"
    seconds = min(_CPSAT_SECONDS, bench.deadline.remaining * _CPSAT_SHARE)
    with suppress(OutOfTime, RefusedError), _within(bench, seconds):
        return bench.run(SolveOptions("cpsat")).bound_units, "cpsat"
    return _certified(bench), "checked certificate"


@contextmanager
def _within(bench: Workbench, seconds: float) -> Iterator[None]:
    outer = bench.deadline
    bench.deadline = Deadline(seconds, within=outer)
    try:
        yield
    finally:
        bench.deadline = outer


def _certified(bench: Workbench) -> int:
    """The engine only proposes: its bound counts once the independent checker accepts it."""
    from msadh.proofs.certificate import matrix_of, to_document
    from msadh_oracles.certificate import Malformed, Refuted
    from msadh_oracles.timed_check import check_in_time

    options = SolveOptions("auto", certify=True)
    with suppress(OutOfTime, Skipped), _within(bench, bench.deadline.remaining * _ENGINE_SHARE):
        bench.run(options)
    result = bench.runs.get(options)
    if result is None or result.tree is None:
        raise OutOfTime
    try:
        proved = check_in_time(matrix_of(bench.instance), to_document(result), bench.clock)
    except Malformed as limit:
        raise TooLarge(str(limit)) from None
    except Refuted as step:
        raise Violated(f"the engine's certificate is refuted: {step}") from None
    bench.certified_bound = max(bench.certified_bound, proved.lower_bound)
    if proved.lower_bound < proved.cost:
        raise OutOfTime
    return proved.cost
