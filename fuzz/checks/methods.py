"""Run msadh's own methods from a property."""

from typing import Any

from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import PAPER_METHODS, SolveOptions
from msadh.methods.result import Result
from msadh.model.instance import Instance

from . import truth
from .property import NotApplicable, expect, given_that

EXACT_METHODS = ("dp", "convolution", "search-fpt", "cpsat", "sat", "auto")
# Distinct taxa up to which a method answers within moments.
_MOST_TAXA = {"dp": 15, "convolution": 15, "cpsat": 15, "sat": 15}
_SECONDS = 2.0
# Up to this many taxa and characters, a refusal is a fault and a slow run is a hang.
_TINY = 4


def solve(instance: Instance, method: str, **settings: Any) -> Result:
    """A finished run, with a valid tree if any. NotApplicable if it is refused or cut short."""
    if method in PAPER_METHODS:
        truth.given_plain(instance)
    given_that(len(set(instance.must) - {0}) <= _MOST_TAXA.get(method, instance.num_taxa))
    is_tiny = max(instance.num_taxa, instance.present.bit_count()) <= _TINY
    options = SolveOptions(method, time_limit=None if is_tiny else _SECONDS, threads=1, **settings)
    try:
        result = solve_instance(instance, options)
    except RefusedError as refusal:
        expect(not is_tiny, f"{method} refused a tiny matrix: {refusal}")
        raise NotApplicable from None
    if result.tree is not None:
        truth.expect_valid(result.tree)
    given_that(not result.stopped)
    return result
