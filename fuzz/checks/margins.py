"""How near a check came to failing, for the worst-case search to climb on.

A check returns its ratios, or notes them as it goes, so that they outlast a failure.
"""

import math
from typing import NamedTuple

from msadh.model.instance import Instance

OVER_OPTIMUM = "cost/optimum"


class Ratio(NamedTuple):
    """A measured value beside its bound on the same case."""

    value: float
    bound: float

    @property
    def severity(self) -> tuple[float, float]:
        """Worse is larger: first the value, then a tighter bound."""
        return self.value, -self.bound

    def __str__(self) -> str:
        return f"{self.value:.3f}" + f" (bound {self.bound:.4g})" * (self.bound < math.inf)


class Margin(NamedTuple):
    """The two sides of ``value <= bound``."""

    value: float
    bound: float

    @property
    def severity(self) -> tuple[float, float]:
        """Worse is larger: first the share of the bound, for either sign, then the difference."""
        gap = self.value - self.bound
        scale = max(abs(self.value), abs(self.bound))
        # An empty case meets many a bound with 0 against 0, and is no near miss.
        return gap / scale if scale else -1, gap

    @property
    def share(self) -> float | None:
        return self.value / self.bound if self.bound > 0 <= self.value else None

    def __str__(self) -> str:
        sides = f"{self.value:.6g} against {self.bound:.6g}"
        return sides if self.share is None else f"{self.share:.3f} ({sides})"


Measure = Ratio | Margin
Shown = tuple[Instance, list[tuple[int, int]] | str | None]


class Notes:
    """What the running check has measured so far.

    Attributes
    ----------
    hints
        Margins that only steer: how near the case came to meeting a precondition.
    matrix, optimum
        The case if it is a matrix, and its optimum if the check asked for that.
    costs
        Of each answer that was scored on that matrix.
    answer
        The last tree that was scored, valid or not, as arcs or Newick text; and its matrix.
    comparison
        The last comparison that came out against the claim, with its values.
    """

    def __init__(self) -> None:
        self.clear()

    def clear(self, matrix: Instance | None = None) -> None:
        self.matrix = matrix
        self.measures: dict[str, Measure] = {}
        self.hints: dict[str, Measure] = {}
        self.costs: list[float] = []
        self.optimum: float | None = None
        self.answer: Shown | None = None
        self.comparison = ""

    def measure(self, label: str, measure: Measure) -> None:
        """Of several under one label, as in a loop, the worst counts."""
        if label not in self.measures or measure.severity > self.measures[label].severity:
            self.measures[label] = measure


notes = Notes()
"""A process runs one check at a time."""
