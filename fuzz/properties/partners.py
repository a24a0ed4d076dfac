"""The checker's search for partners finds just the pairs that trying every pair finds."""

from itertools import combinations

from msadh.model.instance import Instance
from msadh_oracles.certificate.partners import Partners

from ..cases import hard_matrices, large_matrices
from ..cases.kinds import rng_for
from ..checks.property import expect, given_that, holds

_MOST_STATES = 200
_CASES = hard_matrices.draw_mixed, lambda rng: large_matrices.lineage(rng, rng.randint(60, 140))


@holds("partners.all-pairs", _CASES)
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
