"""Each statement of the paper, and each method's promise, as a check of one instance.

Start with `claim`, and then `structure` for some examples. A `case` holds what the oracles say of
one instance. `verifier` judges every claim on a case within a time limit, for `msadh verify`.
"""

from msadh.claims import (
    agreement,
    approximations,
    characters,
    exact,
    methods,
    preprocessing,
    structure,
)
from msadh.claims.case import Case
from msadh.claims.claim import Claim, judge
from msadh.claims.findings import Finding, Outcome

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

_MODULES = (agreement, approximations, characters, exact, preprocessing, structure)
_KINDS = ("theorem", "lemma", "proposition", "corollary", "remark")


def _position(claim: Claim) -> tuple[int, str]:
    kind = claim.name.partition("-")[0]
    return _KINDS.index(kind) if kind in _KINDS else len(_KINDS), claim.name


_FOUND = (value for module in _MODULES for value in vars(module).values())
PAPER_CLAIMS = tuple(sorted((value for value in _FOUND if isinstance(value, Claim)), key=_position))
METHOD_CLAIMS = methods.CLAIMS
CLAIMS = PAPER_CLAIMS + METHOD_CLAIMS
