"""Every claim that `msadh verify` checks: the paper's statements and each method's promise."""

from functools import lru_cache, partial

from msadh.claims import CLAIMS, PAPER_CLAIMS, Case, Claim, Outcome, judge
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline

from .. import strategies
from ..cases import plain_matrices
from ..checks.property import Property, Ratio, expect, given_that

_SECONDS = 1.0
# Some hypotheses need a penalty as large as m, which only a crowded cube has.
_PLAIN = strategies.instances(7, 6, widths=True) | strategies.crowded(4), plain_matrices.tangled
_GENERAL = (
    strategies.instances(7, 6, unknowns=True, weights=True, widths=True),
    plain_matrices.tangled,
)
# The claims whose hypothesis no instance of dimension 1 meets.
_LEAST_DIMENSION = {
    "lemma-2": 2,
    "proposition-2": 2,
    "proposition-5-cover": 2,
    "proposition-5-tree": 2,
    "corollary-1": 2,
    "corollary-5": 2,
    "theorem-4-hitting-sets": 3,
}
_ABOUT_EVERY_OPTIMAL_TREE = ("lemma-2", "proposition-2", "proposition-4", "corollary-3", "remark-2")


@lru_cache(maxsize=1)
def _case(instance: Instance) -> Case:
    """The sweep asks every claim about one instance in turn."""
    return Case(instance)


def _is_upheld(claim: Claim, instance: Instance) -> dict[str, Ratio]:
    finding = judge(claim, _case(instance), Deadline(_SECONDS))
    expect(finding.outcome is not Outcome.VIOLATED, finding.detail)
    given_that(finding.outcome is Outcome.HELD)
    return {"claimed": Ratio(*finding.ratio)} if finding.ratio else {}


PROPERTIES = [
    Property(
        f"claims.{claim.name}",
        _PLAIN if claim.needs_paper_data else _GENERAL,
        partial(_is_upheld, claim),
        oracle=True,
        sweep=_LEAST_DIMENSION.get(claim.name, 1) if claim in PAPER_CLAIMS else 0,
        dear=claim.effort > 1 or claim.name in _ABOUT_EVERY_OPTIMAL_TREE,
    )
    for claim in CLAIMS
]
