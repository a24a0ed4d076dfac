"""What a property is, and how its check reports."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from random import Random
from types import FrameType
from typing import Any

from hypothesis.strategies import SearchStrategy

from ..cases.kinds import MATRIX, Kind
from ..cases.nearby import Box
from .margins import Measure, notes
from .margins import Ratio as Ratio


class Violation(Exception):
    """The property is false for this case. Any other exception from a check is a failure too."""


class NotApplicable(Exception):
    """The case does not meet the property's hypothesis, or is too large to judge."""


Check = Callable[[Any], Mapping[str, Measure] | None]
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
    any_matrix
        A user's claim holds of any matrix that it does not turn down, as all of ours do.
    box
        The matrices among which the worst-case search may move. By default, those that are no
        larger than the ones drawn.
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
    any_matrix: bool = False
    box: Box | None = None

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.cases if isinstance(self.cases, tuple) else (self.cases,)


def holds(
    name: str, cases: Source | tuple[Source, ...], **settings: Any
) -> Callable[[Callable[[Any], Any]], Property]:
    """Make a function of one case into a claim, for ``msadh-fuzz run FILE`` and for pytest.

    Parameters
    ----------
    name
        What reports and saved files call it.
    cases
        A Hypothesis strategy, such as those of `strategies`; a function from a `random.Random` to
        a case; or a tuple of these, which take turns.
    **settings
        `time_limit` is the seconds after which one check counts as a hang. `any_matrix=True` lets
        the search and the shrinker edit a matrix into one that `cases` could not make. The other
        fields of `Property` are for msadh's own.
    """
    if not (isinstance(name, str) and name):
        raise TypeError('a claim needs a name first: @holds("name", cases)')

    def declare(check: Check) -> Property:
        claim = Property(name, cases, check, **settings)
        _register(claim, sys._getframe(1))
        return claim

    return declare


def _register(claim: Property, frame: FrameType | None) -> None:
    """Leave a test in the module that is being imported, where pytest and our loader find it.

    So no claim is lost by being made in a loop, or by a later function taking its name.
    """
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    module = frame.f_globals if frame else {}
    is_users = not module.get("__name__", "__main__").startswith(("__main__", "msadh_fuzz."))
    if not (is_users and "__file__" in module):
        return

    def test() -> None:
        __tracebackhide__ = True
        import_module("msadh_fuzz.api").run_as_test(module["__file__"], claim.name)

    vars(test).update(__test__=True, claim=claim)
    if module.setdefault(f"claim[{claim.name}]", test) is not test:
        raise ValueError(f"two claims are named {claim.name}")


def given_that(hypothesis: object) -> None:
    """Turn the case down unless it meets a precondition. It then counts as tried, not as met."""
    if not hypothesis:
        raise NotApplicable


def expect(condition: object, message: str = "") -> None:
    """Fail the claim unless the condition is true.

    In a file of claims, each ``a <= b`` in the condition is a margin that the campaign climbs.
    """
    if not condition:
        raise Violation(explained(message))


def explained(message: str) -> str:
    return ": ".join(filter(None, [str(message), notes.comparison])) or "the condition is false"
