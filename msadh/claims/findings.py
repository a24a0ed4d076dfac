"""The ways in which the check of a claim can end."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Outcome(StrEnum):
    HELD = "held"
    VIOLATED = "violated"
    NOT_APPLICABLE = "not applicable"
    SKIPPED = "skipped"


class Violated(Exception):
    """The claim is false here. The message is the witness."""


class HypothesisUnmet(Exception):
    """The instance does not meet the claim's hypothesis."""


class Skipped(Exception):
    """The claim applies, or may, but could not be judged."""


class Held(NamedTuple):
    """What was seen. `ratio` is a measured value and the bound that it must stay under."""

    detail: str
    ratio: tuple[float, float] | None = None


@dataclass(frozen=True)
class Finding:
    """One claim's outcome on one instance. `detail` is the evidence, the witness or the reason."""

    name: str
    outcome: Outcome
    detail: str
    ratio: tuple[float, float] | None = None


def given(hypothesis: object, otherwise: str) -> None:
    if not hypothesis:
        raise HypothesisUnmet(otherwise)
