"""The most that each kind of method may charge, given the optimum."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from msadh.claims.case import Case
from msadh.claims.findings import Held, Skipped, Violated


class Guarantee(NamedTuple):
    """`ceiling` never falls as the optimum rises, so bounds on the optimum can stand in for it."""

    text: str
    ceiling: Callable[[Case, int], int]

    def check(self, case: Case, cost: int) -> Held:
        lower, upper = case.settle()
        shown = case.show_cost(cost)
        if cost < lower:
            raise Violated(f"cost {shown} is below the oracle's bound, {case.show_cost(lower)}")
        most = self.ceiling(case, lower)
        if cost <= most:
            ratio = (cost / lower, most / lower) if lower == upper and most > lower else None
            return Held(f"{shown} ≤ {case.show_cost(most)}", ratio)
        if upper < cost and cost > self.ceiling(case, int(upper)):
            raise Violated(
                f"cost {shown} breaks {self.text}, as a tree of cost {case.show_cost(upper)} exists"
            )
        raise Skipped("the tree is valid, but no oracle has the optimum to hold it against")


def max_level(case: Case) -> int:
    return max(map(int.bit_count, case.terminals))


def _times(text: str, ratio: int) -> Guarantee:
    return Guarantee(text, lambda case, opt: (1 + ratio * (opt - case.dimension)) * opt)


def _plus(text: str, per_steiner_node: Callable[[Case], Fraction | int]) -> Guarantee:
    def ceiling(case: Case, optimum: int) -> int:
        return optimum + int(per_steiner_node(case) * (optimum - len(case.terminals) + 1))

    return Guarantee(text, ceiling)


def _greedy_excess(case: Case) -> Fraction:
    harmonic = sum(1 / count for count in range(1, len(case.terminals) + 1))
    return Fraction(harmonic) * max(max_level(case) - 1, 0)


EXACT = Guarantee("OPT", lambda case, optimum: optimum)
MINIMUM_COVER = _times("(1 + q) OPT", 1)
MATCHING_COVER = _times("(1 + 2q) OPT", 2)
MINIMUM_HITTING = _plus("OPT + (ℓ - 2) p", lambda case: max(max_level(case) - 2, 0))
GREEDY_HITTING = _plus("OPT + H(|R|) (ℓ - 1) p", _greedy_excess)
MATCHING_HITTING = _plus("OPT + ℓ (ℓ - 1) p", lambda case: max_level(case) * (max_level(case) - 1))
