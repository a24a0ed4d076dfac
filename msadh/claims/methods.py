"""What each method and variant promises through `msadh solve`: a tree, a bound and a status."""

from functools import partial
from typing import NamedTuple

from msadh.claims import guarantees
from msadh.claims.case import Case
from msadh.claims.claim import Claim
from msadh.claims.findings import Held, Skipped, Violated
from msadh.claims.guarantees import Guarantee
from msadh.methods.options import PAPER_METHODS, SolveOptions
from msadh.methods.result import Result, Status
from msadh.runtime.deadline import OutOfTime


class Variant(NamedTuple):
    options: SolveOptions
    guarantee: Guarantee | None
    """None for a method that may miss the optimum by chance."""

    @property
    def flags(self) -> str:
        """What follows --method."""
        options = self.options
        words = [options.method]
        words += ["--cover", options.cover] if options.cover else []
        words += ["--hitting-set", options.hitting_set] if options.hitting_set else []
        return " ".join([*words, "--preprocess"] if options.preprocess else words)

    @property
    def name(self) -> str:
        options = self.options
        detail = options.cover or options.hitting_set or (options.preprocess and "preprocess")
        return f"method-{options.method}-{detail}" if detail else f"method-{options.method}"


def _cover(guarantee: Guarantee, cover: str | None = None) -> Variant:
    return Variant(SolveOptions("cover-approx", cover=cover, preprocess=not cover), guarantee)


def _hitting(guarantee: Guarantee, name: str | None = None) -> Variant:
    return Variant(SolveOptions("hitting-approx", hitting_set=name, preprocess=not name), guarantee)


VARIANTS = (
    Variant(SolveOptions("auto"), guarantees.EXACT),
    Variant(SolveOptions("cpsat"), guarantees.EXACT),
    Variant(SolveOptions("sat"), guarantees.EXACT),
    Variant(SolveOptions("dp"), guarantees.EXACT),
    Variant(SolveOptions("dp", preprocess=True), guarantees.EXACT),
    Variant(SolveOptions("convolution"), guarantees.EXACT),
    Variant(SolveOptions("search-fpt"), guarantees.EXACT),
    Variant(SolveOptions("random-fpt"), None),
    _cover(guarantees.MINIMUM_COVER, "fpt"),
    _cover(guarantees.MINIMUM_COVER, "sat"),
    _cover(guarantees.MATCHING_COVER, "matching"),
    _cover(guarantees.MINIMUM_COVER),
    _hitting(guarantees.MINIMUM_HITTING, "search"),
    _hitting(guarantees.MINIMUM_HITTING, "sat"),
    _hitting(guarantees.GREEDY_HITTING, "greedy"),
    _hitting(guarantees.MATCHING_HITTING, "matching"),
    _hitting(guarantees.MINIMUM_HITTING),
)


_EFFORTS = {"dp": 2, "search-fpt": 3, "random-fpt": 3, "convolution": 3, "cpsat": 4, "sat": 5}


def _check(variant: Variant, case: Case) -> Held:
    try:
        result = case.run(variant.options)
    except (OutOfTime, Skipped):
        # A run that is cut short must still be right about what it does say.
        if variant.options in case.runs:
            _check_bounds(case, case.runs[variant.options])
        raise
    _check_bounds(case, result)
    if result.tree is None:
        raise Violated(f"it ends {result.status}, with no tree")
    if variant.guarantee is None:
        missed = result.tree.units > case.optimum
        return Held("above the optimum, as chance allows" if missed else "optimal")
    if variant.guarantee is not guarantees.EXACT:
        return variant.guarantee.check(case, result.tree.units)
    if result.status is not Status.OPTIMAL:
        if variant.options.method == "auto":
            raise Skipped("it found a valid tree, and claims no optimum")
        raise Violated(f"it ends {result.status}, at cost {result.cost}")
    guarantees.EXACT.check(case, result.tree.units)
    if variant.options.method == case.oracle:
        return _second_opinion(case, result)
    return Held("optimal")


def _check_bounds(case: Case, result: Result) -> None:
    lower, upper = case.settle()
    if result.bound_units > upper:
        raise Violated(
            f"its bound is {result.lower_bound}, yet a tree of cost {case.show_cost(upper)} exists"
        )
    if result.tree is not None and result.tree.units < lower:
        raise Violated(f"cost {result.cost} is below the oracle's bound, {case.show_cost(lower)}")


def _second_opinion(case: Case, result: Result) -> Held:
    """The oracle cannot be its own judge."""
    other = case.run(SolveOptions("auto"))
    if other.status is not Status.OPTIMAL:
        raise Skipped("it is the oracle here, and the engine proved no optimum to compare with")
    if other.cost != result.cost:
        raise Violated(f"it proves {result.cost}, and the engine proves {other.cost}")
    return Held("it is the oracle here, and the engine agrees")


CLAIMS = tuple(
    Claim(
        variant.name,
        f"--method {variant.flags} gives a valid tree and bound"
        + (f", and costs at most {variant.guarantee.text}." if variant.guarantee else "."),
        partial(_check, variant),
        needs_paper_data=variant.options.method in PAPER_METHODS,
        effort=_EFFORTS.get(variant.options.method, 1),
    )
    for variant in VARIANTS
)
