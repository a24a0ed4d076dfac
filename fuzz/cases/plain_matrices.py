"""Matrices without weights or unknowns, with enough conflict to make the paper's methods search."""

from itertools import combinations
from random import Random

from msadh.generators import simulated, variations
from msadh.model import bits
from msadh.model.instance import Instance


def _uniform(rng: Random) -> Instance:
    size = rng.randint(4, 9), rng.randint(3, 8)
    return simulated.uniform(rng, *size, rng.choice([0.25, 0.375, 0.5, 0.625])).instance


def _deep(rng: Random) -> Instance:
    """Few taxa with many 1s each: a high penalty, and yet quick to solve."""
    size = rng.randint(4, 6), rng.randint(5, 8)
    return simulated.uniform(rng, *size, rng.choice([0.5, 0.625])).instance


def _evolved(rng: Random) -> Instance:
    return simulated.evolved(
        rng, rng.randint(6, 12), rng.randint(4, 14), rng.randint(2, 9)
    ).instance


def _parallel(rng: Random) -> Instance:
    """Separate clades that gain the same few characters, as hot spots of editing do."""
    shared = width = rng.randint(2, 4)
    rows: list[int] = []
    for _ in range(rng.randint(2, 3)):
        marks = rng.randint(0, 2)
        clade = rng.choice([0, 0, *rows]) >> shared << shared | (1 << marks) - 1 << width
        width += marks
        rows += [clade | row for row in rng.sample(range(1 << shared), rng.randint(2, 4))]
    return Instance.from_bits(width, rows)


def tangled(rng: Random) -> Instance:
    """Up to 12 taxa, with a penalty of up to about 8."""
    instance = rng.choice([_uniform, _deep, _deep, _evolved, _parallel])(rng)
    return instance.select(characters=variations.shuffled(rng, instance.num_characters))


def graph(rng: Random) -> Instance:
    """A row for each edge, in one to three pieces that may be joined."""
    edges: set[tuple[int, int]] = set()
    width = 0
    for _ in range(rng.choice([1, 1, 2, 3])):
        vertices = range(width, width + rng.randint(3, 13 if width else 18))
        if rng.random() < 0.5:
            share = rng.uniform(1.2, 5) / len(vertices)
            edges |= {pair for pair in combinations(vertices, 2) if rng.random() < share}
        else:
            # Nearly equal degrees leave the rules of a kernel nothing to start from.
            ends = [*vertices] * rng.randint(3, 4)
            rng.shuffle(ends)
            edges |= {(a, b) for a, b in zip(ends[::2], ends[1::2], strict=False) if a != b}
        edges |= {
            (rng.randrange(width), rng.choice(vertices)) for _ in range(rng.randint(0, 2)) if width
        }
        width = vertices.stop
    name = variations.shuffled(rng, width)
    return Instance.from_bits(width, sorted({1 << name[a] | 1 << name[b] for a, b in edges}))


def family(rng: Random) -> Instance:
    """A row for each of some small sets."""
    width, least = rng.randint(5, 20), rng.randint(1, 3)
    sizes = [rng.randint(least, rng.choice([3, 3, 5])) for _ in range(rng.randint(4, 36))]
    return Instance.from_bits(
        width, (bits.from_members(rng.sample(range(width), n)) for n in sizes)
    )


def levelled(rng: Random) -> Instance:
    """Taxa on one or two levels of the cube, where they compete for parents."""
    width = rng.randint(5, 9)
    levels = rng.choices(range(2, width - 1), k=2)
    rows = (rng.sample(range(width), rng.choice(levels)) for _ in range(rng.randint(5, 11)))
    return Instance.from_bits(width, map(bits.from_members, rows))
