"""Row prices worked out plainly, from the optimum of every set of taxa."""

from random import Random

from msadh.model import bits
from msadh.model.instance import Instance


def optima(instance: Instance) -> list[int]:
    """For each set of taxa, as a bit mask, the cost of its cheapest tree."""
    must, allowed, costs = [0], [-1], [0]
    for taxa in range(1, 1 << instance.num_taxa):
        last = taxa.bit_length() - 1
        rest = taxa ^ 1 << last
        allowed.append(allowed[rest] & instance.allowed[last])
        must.append((must[rest] | instance.must[last]) & allowed[taxa])
        sides = (side for side in range(1, rest + 1) if not side & ~rest)
        forks = (
            costs[side] + costs[taxa ^ side] - instance.units_of(must[side] & must[taxa ^ side])
            for side in sides
        )
        costs.append(min(forks, default=instance.units_of(must[taxa])))
    return costs


def highest_prices(costs: list[int], rng: Random) -> list[int]:
    """No set pays over its cost, and one would if any price rose."""
    prices = [0] * (len(costs).bit_length() - 1)
    for share in (rng.random(), 1):
        for taxon in rng.sample(range(len(prices)), len(prices)):
            room = min(
                cost - sum(prices[member] for member in bits.members(taxa))
                for taxa, cost in enumerate(costs)
                if taxa >> taxon & 1
            )
            prices[taxon] += room if share == 1 else int(share * room)
    return prices


def in_a_crowd(prices: list[int], rng: Random) -> tuple[list[int], list[int]]:
    """Taxa and their prices, among so many unpriced copies that a set takes several words."""
    listed = [*enumerate(prices), *[(0, 0)] * rng.choice([0, 0, 62, 130])]
    rng.shuffle(listed)
    return [taxon for taxon, _ in listed], [price for _, price in listed]
