"""Matrices that are small enough for an oracle, yet reach the engine's harder paths."""

from random import Random

from hypothesis import strategies as st

from msadh.generators import simulated, variations
from msadh.generators.lineage import lineage
from msadh.model import bits
from msadh.model.instance import Instance

from .. import strategies
from ..strategies import Instances
from .weights import weighted

_rngs = st.integers(0, 1 << 32).map(Random)


def draw_dense(rng: Random) -> Instance:
    """7 to 14 taxa in so much conflict that the relaxation often has a gap."""
    has_unknowns = rng.random() < 0.5
    taxa, width = rng.randint(7, 12) if has_unknowns else rng.randint(8, 14), rng.randint(7, 18)
    if rng.random() < 0.25:
        ones = rng.randint(2, 4)
        rows = [bits.from_members(rng.sample(range(width // 2 + 2), ones)) for _ in range(taxa)]
        instance = Instance.from_bits(width // 2 + 2, rows)
    else:
        instance = simulated.uniform(rng, taxa, width, rng.choice([0.375, 0.5, 0.625])).instance
    share = rng.choice([0.0625, 0.125, 0.25]) * has_unknowns
    return weighted(rng, variations.with_unknowns(rng, instance, share))


def draw_long(rng: Random) -> Instance:
    """A few taxa, with enough distinct columns to fill more than one word after the reductions."""
    size = rng.randint(4, 7), rng.choice([*strategies.WORD_EDGE_WIDTHS, 90, 200])
    instance = simulated.uniform(rng, *size, rng.choice([0.25, 0.5])).instance
    return weighted(rng, variations.with_unknowns(rng, instance, rng.choice([0, 0.125, 0.25])))


def draw_composite(rng: Random) -> Instance:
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
    return weighted(rng, variations.hide(instance, masks))


def draw_lineage(rng: Random) -> Instance:
    """Private edits and lost sites give the reductions several rounds of work."""
    size = rng.randint(5, 9), rng.randint(3, 24), rng.choice([1, 2, 4, 20])
    instance = lineage(rng, *size, rng.uniform(0.3, 0.9), rng.choice([0, 0.1, 0.3])).instance
    return instance if rng.random() < 0.5 else weighted(rng, instance)


def draw_crowd(rng: Random) -> Instance:
    """15 to 40 taxa in up to three knots of conflict, where a search fixes, splits and branches."""
    rows, width, knots = list[int](), 0, rng.randint(1, 3)
    for _ in range(knots):
        own, ones = rng.randint(6, 12), rng.randint(2, 4)
        for _ in range(rng.randint(15, 40) // knots):
            rows.append(bits.from_members(rng.sample(range(width, width + own), ones)))
        width += own - rng.randint(0, 1)
    instance = Instance.from_bits(width + 1, rows)
    return weighted(rng, variations.with_unknowns(rng, instance, rng.choice([0, 0, 1 / 32])))


def draw_colony(rng: Random) -> Instance:
    """More rows than one word of an index holds, and yet solved in moments."""
    size = rng.randint(70, 160), rng.randint(12, 30), rng.choice([3, 10])
    instance = lineage(rng, *size, rng.uniform(0.4, 0.7), rng.choice([0, 0.05, 0.15])).instance
    return instance if rng.random() < 0.5 else weighted(rng, instance)


def draw_tiny(rng: Random) -> Instance:
    size = rng.randint(1, 7), rng.randint(1, 8)
    instance = simulated.uniform(rng, *size, rng.choice([0.25, 0.5, 0.75])).instance
    return weighted(rng, variations.with_unknowns(rng, instance, rng.choice([0, 0.125, 0.375])))


def draw_padded(rng: Random) -> Instance:
    """A knot of conflict and a little for the reductions, where one step frees the next."""
    width = rng.randint(4, 24)
    core = simulated.uniform(rng, rng.randint(4, 8), width, 0.5).instance
    core = variations.with_unknowns(rng, core, rng.choice([0, 0, 0.125]))
    rows = list(zip(core.must, core.allowed, strict=True))
    for _ in range(rng.randint(1, 3)):
        (must, allowed), new, old = rng.choice(rows), 1 << width, rng.randrange(width)
        match rng.choice(["private", "private", "completed", "constant", "copied"]):
            case "private":
                rows.append((must | new, allowed | new))
            case "completed":
                rows.append((must & ~(1 << old), allowed | 1 << old))
            case "constant":
                rows = [(ones | new, most | new) for ones, most in rows]
            case _:
                rows = [(m | (m >> old & 1) << width, a | (a >> old & 1) << width) for m, a in rows]
        width += 1
    rng.shuffle(rows)
    return weighted(rng, Instance.from_bits(width, *zip(*rows, strict=True)))


def draw_mixed(rng: Random) -> Instance:
    draws = [draw_dense, draw_long, draw_composite, draw_lineage, draw_tiny, draw_padded]
    return rng.choices(draws, [5, 1, 1, 1, 1, 2])[0](rng)


def draw_few(rng: Random) -> Instance:
    """No more than 11 taxa, and quick to judge."""
    draws = [draw_long, draw_composite, draw_lineage, draw_tiny, draw_padded]
    return rng.choices(draws, [1, 2, 2, 4, 2])[0](rng)


dense: Instances = _rngs.map(draw_dense)
composite: Instances = _rngs.map(draw_composite)
small: Instances = strategies.instances(7, 7, unknowns=True, weights=True, widths=True)
mixed: Instances = small | _rngs.map(draw_mixed)
