"""The judges, held against each other."""

from msadh.claims.case import Case
from msadh.claims.claim import claim
from msadh.claims.findings import Held, Skipped, Violated
from msadh_oracles import brute_force

_MAX_TAXA = 11


@claim(
    "oracles",
    "The brute force, which assumes no recurrence, agrees with the table of clades.",
    effort=3,
)
def oracles_agree(case: Case) -> Held:
    rows = list(case.terminals - {0})
    if len(rows) > _MAX_TAXA and not brute_force.is_quick(rows, rows):
        raise Skipped(f"the brute force would blow up on {len(rows):,} distinct taxa")
    tabled, edges = case.tabled
    searched = brute_force.optimum(rows, rows, case.instance.weights, case.clock.remaining)
    if not searched == tabled == case.cost_of({head: tail for tail, head in edges}):
        raise Violated(f"the brute force gives {searched}, and the table {tabled}")
    return Held(f"both give {searched}")
