"""What a property is, and how its check reports."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from hypothesis.strategies import SearchStrategy

from ..cases.kinds import MATRIX, Kind


class Violation(Exception):
    """The property is false for this case. Any other exception from a check is a failure too."""


class NotApplicable(Exception):
    """The case does not meet the property's hypothesis, or is too large to judge."""


class Ratio(NamedTuple):
    """A measured value beside its bound on the same case. The campaign steers it upward."""

    value: float
    bound: float

    @property
    def severity(self) -> tuple[float, float]:
        """Worse is larger: first the value, then a tighter bound."""
        return self.value, -self.bound


Check = Callable[[Any], Mapping[str, Ratio] | None]
Source = SearchStrategy[Any] | Callable[[Random], Any]
"""A strategy, which Hypothesis steers; or a function of random numbers, at a tenth of the cost."""


@dataclass(frozen=True)
class Property:
    """A statement that must hold for every case.

    Attributes
    ----------
    name
        ``topic.rest``, where the topic is its module in `properties`.
    cases
        Where its cases come from. Several sources take turns.
    check
        Returns nothing, or named ratios, when the property holds. It must be a function of the
        case alone, and must turn down a case outside its hypothesis: shrinking, the sweep and
        the gate all pass it matrices that `cases` would not make.
    oracle
        The check compares with an exact oracle.
    sweep
        The least dimension at which it applies, if the exhaustive sweep is to run it by default.
    dear
        It takes over a millisecond or so at dimension 4. There, unless it is asked for by
        name, the sweep gives it only one order of the columns of each instance.
    may_weaken
        Its cases also get the thresholds that may leave a gap open. All get the others.
    at_scale
        It runs the engine on large matrices, where kernels take paths that no trace can see.
    time_limit
        Seconds after which one check counts as a hang. The check runs in a child process,
        unless this is None.
    """

    name: str
    cases: Source | tuple[Source, ...]
    check: Check
    kind: Kind = MATRIX
    oracle: bool = False
    sweep: int = 0
    dear: bool = False
    may_weaken: bool = False
    at_scale: bool = False
    time_limit: float | None = 120.0

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.cases if isinstance(self.cases, tuple) else (self.cases,)


def holds(
    name: str, cases: Source | tuple[Source, ...], **settings: Any
) -> Callable[[Check], Property]:
    """Make a function into a property. The settings are the other fields of `Property`."""
    return lambda check: Property(name, cases, check, **settings)


def given_that(hypothesis: object) -> None:
    if not hypothesis:
        raise NotApplicable


def expect(condition: object, message: str) -> None:
    if not condition:
        raise Violation(message)
