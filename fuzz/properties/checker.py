"""The checker's work in arrays, against the same rules written plainly."""

from collections import Counter
from itertools import combinations
from typing import Any

from msadh.model.instance import Instance
from msadh_oracles.certificate import Refuted, check
from msadh_oracles.certificate.partners import Partners

from ..cases import hard_matrices, large_matrices
from ..cases.kinds import rng_for
from ..certificates import pricing
from ..certificates.drafting import Document, Drafter
from ..certificates.graphs import PlainGraph
from ..certificates.proving import with_potentials
from ..checks.property import expect, given_that, holds

_MOST_STATES = 200
_CASES = hard_matrices.draw_mixed, lambda rng: large_matrices.lineage(rng, rng.randint(60, 140))


def _proves(drafter: Drafter, block: Document, bound: int) -> bool:
    try:
        return bool(check(drafter.matrix, drafter.document(block, lower_bound=bound)))
    except Refuted:
        return False


@holds("checker.partners", _CASES)
def the_sieves_lose_no_pair(instance: Instance) -> None:
    given_that(instance.num_taxa <= _MOST_STATES)
    rng, weigh = rng_for(instance), instance.units_of
    states = list(zip(instance.must, instance.allowed, strict=True))

    def pays(one: int, other: int) -> int:
        return weigh(states[one][0] & ~states[other][1])

    # Each radius is just at some price or just past it, where a sieve is most likely to err.
    radii = []
    for one, (must, _) in enumerate(states):
        price = min(pays(one, rng.randrange(len(states))) for _ in range(rng.choice([1, 8])))
        radii.append(min(weigh(must), price + rng.randint(0, 1)))
    expected = [
        (one, other, pays(one, other), pays(other, one))
        for one, other in combinations(range(len(states)), 2)
        if pays(one, other) < radii[one] and pays(other, one) < radii[other]
    ]
    pairs = Partners(states, radii, list(instance.weights)).pairs(lambda _: None)
    found = sorted((a, b, x, y) if a < b else (b, a, y, x) for a, b, x, y in pairs)
    expect(found == expected, f"radii {radii}: differs in {set(found) ^ set(expected)}")


@holds("checker.cuts", hard_matrices.draw_tiny, oracle=True)
def cuts_are_worth_just_what_their_arcs_can_pay(instance: Instance) -> None:
    rng = rng_for(instance)
    drafter = Drafter(instance, rng.getrandbits(16))
    listing = drafter.listing()
    graph = PlainGraph.of(listing, drafter.weigh).simplify()
    given_that(graph.terminals)
    slack = {arc: cost * drafter.precision for arc, cost in graph.arcs.items()}

    def moat() -> list[int]:
        """A terminal, and what it reaches by arcs that have little left."""
        states, little = [rng.choice(sorted(graph.terminals))], rng.choice([0, drafter.precision])
        for (tail, head), left in sorted(slack.items()):
            if tail in states and head != graph.sink and left <= little:
                states.append(head)
        return states

    def is_accepted(cuts: list[dict[str, Any]], bound: int) -> bool:
        block = drafter.graph_block(listing, [with_potentials("bound", {}, cuts=cuts)])
        return _proves(drafter, block, bound)

    cuts: list[dict[str, Any]] = []
    total = 0
    for _ in range(6):
        moats = [moat() for _ in range(rng.randint(1, 5))]
        left = Counter(arc for one in moats for arc in slack if arc[0] in one and arc[1] not in one)
        shares = {arc: -(-count // 2) for arc, count in left.items()}
        value = min(slack[arc] // share for arc, share in shares.items())
        too_much = [*cuts, {"value": value + 1, "moats": moats}]
        expect(not is_accepted(too_much, 0), f"{too_much} passes, and overdraws an arc")
        cuts.append({"value": value, "moats": moats})
        total += value * -(-len(moats) // 2)
        slack |= {arc: slack[arc] - value * share for arc, share in shares.items()}
    bound = -(-total // drafter.precision) * drafter.unit
    expect(bound <= drafter.optimum, f"{cuts} proves {bound}, above the optimum")
    expect(is_accepted(cuts, bound), f"{cuts} does not prove {bound}")
    expect(not is_accepted(cuts, bound + 1), f"{cuts} proves more than {bound}")


@holds("checker.prices", (hard_matrices.draw_tiny, hard_matrices.draw_long), oracle=True)
def prices_pass_just_when_no_set_undercuts_them(instance: Instance) -> None:
    rng = rng_for(instance)
    drafter = Drafter(instance, rng.getrandbits(16))
    given_that(instance.num_taxa)
    costs = drafter.priced_optima()

    def is_accepted(prices: list[int], margin: int, bound: int) -> bool:
        block = drafter.prices_block(prices, margin)
        if not margin:
            block["taxa"], block["prices"] = pricing.in_a_crowd(prices, rng)
        return _proves(drafter, block, bound)

    prices = pricing.highest_prices(costs, rng)
    for taxon in range(len(prices)):
        more = [price + (other == taxon) for other, price in enumerate(prices)]
        expect(not is_accepted(more, 0, 0), f"{more} pass, though some taxa pay over their cost")
    prices = [max(0, price - rng.choice([0, 0, 1, drafter.precision])) for price in prices]
    gap = costs[-1] - sum(prices)
    for margin in (0, gap // 2, gap + 1, gap + drafter.precision + 1):
        bound = -(-(sum(prices) + min(margin, gap)) // drafter.precision) * drafter.unit
        case = f"{prices}, with a margin of {margin},"
        expect(is_accepted(prices, margin, bound), f"{case} do not prove {bound}")
        expect(not is_accepted(prices, margin, bound + 1), f"{case} prove more than {bound}")
