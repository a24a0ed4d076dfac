"""Find the optimum with the cheapest oracle that can."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from msadh.claims.findings import Skipped, Violated
from msadh.claims.runner import Runner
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


def fits_table(runner: Runner) -> bool:
    from msadh_oracles.clade_table import MAX_TAXA

    return runner.instance.is_complete and len(runner.terminals) <= MAX_TAXA + 1


def ask_oracles(runner: Runner) -> tuple[int, str]:
    """The optimum in units, and the oracle that proved it."""
    must, allowed, weights = runner.instance.must, runner.instance.allowed, runner.instance.weights
    is_quick = brute_force.is_quick(must, allowed)
    if not is_quick and fits_table(runner):
        return runner.tabled[0], "table of clades"
    if is_quick or len(distinct_rows(must, allowed)) <= _MAX_SHAPE_TAXA:
        return brute_force.optimum(must, allowed, weights, runner.clock.remaining), "brute force"
    seconds = min(_CPSAT_SECONDS, runner.deadline.remaining * _CPSAT_SHARE)
    with suppress(OutOfTime, RefusedError), _within(runner, seconds):
        return runner.run(SolveOptions("cpsat")).bound_units, "cpsat"
    return _certified(runner), "checked certificate"


@contextmanager
def _within(runner: Runner, seconds: float) -> Iterator[None]:
    outer = runner.deadline
    runner.deadline = Deadline(seconds, within=outer)
    try:
        yield
    finally:
        runner.deadline = outer


def _certified(runner: Runner) -> int:
    """The engine only proposes: its bound counts once the independent checker accepts it."""
    from msadh.proofs.certificate import matrix_of, to_document
    from msadh_oracles.certificate import Malformed, Refuted
    from msadh_oracles.timed_check import check_in_time

    options = SolveOptions("auto", certify=True)
    with suppress(OutOfTime, Skipped), _within(runner, runner.deadline.remaining * _ENGINE_SHARE):
        runner.run(options)
    result = runner.runs.get(options)
    if result is None or result.tree is None:
        raise OutOfTime
    try:
        proved = check_in_time(matrix_of(runner.instance), to_document(result), runner.clock)
    except Malformed as limit:
        raise TooLarge(str(limit)) from None
    except Refuted as step:
        raise Violated(f"the engine's certificate is refuted: {step}") from None
    runner.certified_bound = max(runner.certified_bound, proved.lower_bound)
    if proved.lower_bound < proved.cost:
        raise OutOfTime
    return proved.cost
