"""Each statement of the paper, and each method's promise, as a check of one instance."""

from msadh.claims import approximations, characters, exact, methods, preprocessing, structure
from msadh.claims.case import Case
from msadh.claims.claim import Claim, Finding, Outcome
from msadh.claims.judging import judge

__all__ = [
    "CLAIMS",
    "METHOD_CLAIMS",
    "PAPER_CLAIMS",
    "Case",
    "Claim",
    "Finding",
    "Outcome",
    "judge",
]

PAPER_CLAIMS: tuple[Claim, ...] = tuple(
    claim
    for module in (preprocessing, structure, characters, exact, approximations)
    for claim in vars(module).values()
    if isinstance(claim, Claim)
)
METHOD_CLAIMS = methods.CLAIMS
CLAIMS = PAPER_CLAIMS + METHOD_CLAIMS
