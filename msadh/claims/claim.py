"""What a claim is, and the ways in which its check can end."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from msadh.claims.case import Case


class Outcome(StrEnum):
    HELD = "held"
    VIOLATED = "violated"
    NOT_APPLICABLE = "not applicable"
    SKIPPED = "skipped"


class Violated(Exception):
    """The claim is false here. The message is the witness."""


class NotApplicable(Exception):
    """The instance does not meet the claim's hypothesis."""


class Skipped(Exception):
    """The claim applies, or may, but could not be judged."""


class Held(NamedTuple):
    """What was seen. `ratio` is a measured value and the bound that it must stay under."""

    detail: str
    ratio: tuple[float, float] | None = None


Check = Callable[["Case"], Held]


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    check: Check
    needs_paper_data: bool = True
    """It is stated only for complete data with unit weights."""
    effort: int = 0
    """Under a time limit, claims of less effort are judged first."""


@dataclass(frozen=True)
class Finding:
    """One claim's outcome on one instance. `detail` is the evidence, the witness or the reason."""

    name: str
    outcome: Outcome
    detail: str
    ratio: tuple[float, float] | None = None


def claim(name: str, statement: str, effort: int = 0) -> Callable[[Check], Claim]:
    return lambda check: Claim(name, statement, check, effort=effort)


def given(hypothesis: object, otherwise: str) -> None:
    if not hypothesis:
        raise NotApplicable(otherwise)
