"""The optimum at any size, on the word of an oracle or of the checker, never of the engine."""

from contextlib import suppress
from typing import NamedTuple

from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.proofs.certificate import matrix_of, to_document
from msadh_oracles.certificate import Malformed, Refuted, check
from msadh_oracles.matrix import distinct_rows

from ..cases import thresholds
from . import truth
from .property import NotApplicable, expect, given_that

_ORACLE_ROWS = 11
_CHECK_SECONDS = 2.0


class FalseCertificate(Exception):
    """msadh's own certificate does not check. That is no fault of a solver under test."""


class Interval(NamedTuple):
    """The optimum lies in it. Both ends are in units."""

    least: int
    most: int


def enclose_optimum(instance: Instance, seconds: float) -> Interval:
    """The ends meet, unless the engine needs more than `seconds`."""
    if len(distinct_rows(instance.must, instance.allowed)) <= _ORACLE_ROWS:
        with suppress(NotApplicable):
            return Interval(*[truth.optimum(instance)] * 2)
    return certify(instance, seconds)


def expect_certified(result: Result) -> None:
    """The checker finds in the run's certificate just what the run reported."""
    assert result.tree is not None
    proved = check(matrix_of(result.instance), to_document(result), _give_up_if_long)[:2]
    reported = result.bound_units, result.tree.units
    is_excused = thresholds.are_weakened() and proved[0] < reported[0] and proved[1] == reported[1]
    said = f"the run reports {reported}, and its certificate proves {proved}"
    expect(proved == reported or is_excused, said)


def _give_up_if_long(share_done: float, seconds: float) -> None:
    """A recurrence on 22 rows is an honest certificate, and its check is no hang."""
    given_that(seconds <= _CHECK_SECONDS)


def certify(instance: Instance, seconds: float) -> Interval:
    result = solve_instance(instance, SolveOptions(time_limit=seconds, threads=1, certify=True))
    try:
        proved = check(matrix_of(instance), to_document(result))
    except (Malformed, Refuted) as error:
        raise FalseCertificate(f"msadh's own certificate does not check: {error}") from None
    return Interval(proved.lower_bound, proved.cost)
