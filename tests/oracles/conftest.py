import random

import pytest

from msadh import Instance


@pytest.fixture(scope="session")
def matrices():
    """Seeded (must, allowed, weights), with and without unknowns, zero and large weights."""
    rng = random.Random(5)
    drawn = []
    for _ in range(90):
        width, size = rng.randint(0, 5), rng.randint(0, 7)
        must = [rng.getrandbits(width) for _ in range(size)]
        unknowns = rng.randrange(2)
        allowed = [r | unknowns * (rng.getrandbits(width) & rng.getrandbits(width)) for r in must]
        heaviest = rng.choice([0, 4, 10**12])
        weights = [rng.randrange(heaviest) if heaviest else 1 for _ in range(width)]
        drawn.append((must, allowed, weights))
    return drawn


@pytest.fixture(scope="session")
def rows():
    def parse(*strings):
        instance = Instance.from_strings(strings)
        return instance.must, instance.allowed, instance.weights

    return parse
