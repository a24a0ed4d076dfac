"""Matrices that are small enough for an oracle, yet reach the engine's harder paths."""

from random import Random

from hypothesis import strategies as st

from msadh.generators import simulated, variations
from msadh.model import bits
from msadh.model.instance import MAX_WEIGHT, Instance

from .. import strategies
from ..strategies import Instances

_rngs = st.integers(0, 1 << 32).map(Random)


def _weighted(rng: Random, instance: Instance) -> Instance:
    """Nearly equal weights keep the relaxation fractional, and leave no rounding to save it."""
    draw = rng.choice(
        [
            lambda: 1,
            lambda: 1,
            lambda: rng.randint(0, 3),
            lambda: rng.randint(4, 6),
            lambda: rng.uniform(1, 1.3),
            lambda: rng.uniform(0, 8),
            lambda: rng.choice([1e-6, 1, MAX_WEIGHT - 1e-6, MAX_WEIGHT]),
        ]
    )
    return instance.with_weights([draw() for _ in instance.characters])


def _dense(rng: Random) -> Instance:
    has_unknowns = rng.random() < 0.5
    # No oracle is quick on more taxa with unknowns.
    taxa, width = rng.randint(7, 9) if has_unknowns else rng.randint(8, 14), rng.randint(7, 16)
    if rng.random() < 0.25:
        ones = rng.randint(2, 4)
        rows = [bits.from_members(rng.sample(range(width // 2 + 2), ones)) for _ in range(taxa)]
        instance = Instance.from_bits(width // 2 + 2, rows)
    else:
        instance = simulated.uniform(rng, taxa, width, rng.choice([0.375, 0.5, 0.625])).instance
    share = rng.choice([0.0625, 0.125, 0.25]) * has_unknowns
    return _weighted(rng, variations.with_unknowns(rng, instance, share))


def _long(rng: Random) -> Instance:
    size = rng.randint(4, 7), rng.choice([*strategies.WORD_EDGE_WIDTHS, 90, 200])
    instance = simulated.uniform(rng, *size, rng.choice([0.25, 0.5])).instance
    return _weighted(rng, variations.with_unknowns(rng, instance, rng.choice([0, 0.125, 0.25])))


def _composite(rng: Random) -> Instance:
    """Each group of columns lies on rows that are alike so far: beside the others, or within."""
    rows, width = [0] * rng.randint(5, 9), 0
    for _ in range(rng.randint(2, 4)):
        host = max(rng.sample(rows, 2), key=rows.count)
        alike = [number for number, row in enumerate(rows) if row == host]
        added = rng.randint(2, 4)
        for number in rng.sample(alike, min(len(alike), rng.randint(3, 6))):
            rows[number] |= rng.getrandbits(added) << width
        width += added
    instance = Instance.from_bits(width, rows)
    instance = instance.select(characters=variations.shuffled(rng, width))
    # Hiding only zeros keeps the groups, but lets rows that look alike go separate ways.
    share = rng.choice([0, 0, 0.25, 0.5])
    masks = [variations.random_bits(rng, width, share) & ~row for row in instance.must]
    return _weighted(rng, variations.hide(instance, masks))


dense: Instances = _rngs.map(_dense)
"""7 to 14 taxa in so much conflict that the relaxation often has a gap."""
long: Instances = _rngs.map(_long)
"""A few taxa, with enough distinct columns to fill more than one word after the reductions."""
composite: Instances = _rngs.map(_composite)
"""Matrices that split into components."""
small: Instances = strategies.instances(7, 7, unknowns=True, weights=True, widths=True)
mixed: Instances = st.one_of(small, dense, _rngs.map(_dense), long, composite)
