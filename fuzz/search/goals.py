"""What the search climbs: each margin of a check, seen in up to three ways.

Many bounds are met exactly by trivial cases, as (1 + q) OPT is by a perfect phylogeny. A search on
the share of the bound alone would stay among those. So one view takes the optimum off both sides,
and adds 1 below the line, which puts a large tight case above a small one.
"""

from collections.abc import Mapping

from ..checks.margins import Measure, Ratio

Goal = tuple[str, str]
"""A margin's label, and a view of it."""

PRECONDITION: Goal = "", "precondition"
# How often each view is climbed.
SHARES = {"value": 3, "share": 2, "excess": 3, "difference": 1}


def scores_of(measures: Mapping[str, Measure], optimum: float | None) -> dict[Goal, float]:
    """Of a case that met the preconditions. Higher is nearer to failing."""
    scores = {}
    for label, measure in measures.items():
        value, bound = measure
        if isinstance(measure, Ratio):
            scores[label, "value"] = value
            continue
        scores[label, "share"], scores[label, "difference"] = measure.severity
        floor = optimum if optimum is not None and 0 < optimum <= min(value, bound) else 0
        if bound >= 0:
            scores[label, "excess"] = (value - floor) / (bound - floor + 1)
    return scores


def nearness(hints: Mapping[str, Measure]) -> dict[Goal, float]:
    """Of a case that did not: how many comparisons it got to, and how near it came in the last."""
    if not hints:
        return {PRECONDITION: 0}
    return {PRECONDITION: len(hints) + min([*hints.values()][-1].severity[0], 0) / 3}
