"""Weights that are hard on a solver: near ties, many with repeats, and the edges of integers."""

from collections.abc import Callable
from random import Random

from msadh.model.instance import MAX_WEIGHT, MILLION, Instance

# Where signed and unsigned integers overflow, and where float32 stops counting.
_EDGE_BITS = (7, 8, 15, 16, 24, 31, 32)
_Weights = Callable[[Random, Instance], list[float]]


def _each(draw: Callable[[Random], float]) -> _Weights:
    return lambda rng, instance: [draw(rng) for _ in instance.characters]


def _many_with_repeats(rng: Random, instance: Instance) -> list[float]:
    """As under priors, where sites share the probabilities of their states."""
    width, divisor = instance.num_characters, rng.choice([1, MILLION])
    size = rng.randint(width // 3 + 1, 2 * width // 3 + 1)
    pool = [rng.randint(1, max(3 * size, 8 * divisor)) / divisor for _ in range(min(size, 60))]
    return rng.choices(pool, k=width)


def _each_at_an_edge(rng: Random, instance: Instance) -> list[float]:
    edge = 1 << rng.choice(_EDGE_BITS)
    choices = [1, edge // 2, edge - 2, edge - 1, edge, edge + 1]
    return _in_units(rng.choices(choices, k=instance.num_characters))


def _sum_at_an_edge(rng: Random, instance: Instance) -> list[float]:
    """The weight of all columns, of one row or of all 1s lies just at an edge, or a little past."""
    width = instance.num_characters
    rows = rng.choice([[instance.present], [max(instance.must, default=0)], instance.must[:100]])
    counts = [sum(row >> column & 1 for row in rows) for column in range(width)]
    if not any(counts):
        return [1] * width
    total = round((1 << rng.choice(_EDGE_BITS)) * rng.choice([1, 1, 1.5, 3])) + rng.randint(-1, 1)
    units = [rng.randint(total // 2, total) // sum(counts) for _ in counts]
    for count, column in sorted(((c, j) for j, c in enumerate(counts) if c), reverse=True):
        units[column] += (total - sum(map(int.__mul__, units, counts))) // count
        if count == 1:
            break
    return _in_units(units)


def _in_units(units: list[int]) -> list[float]:
    """Whole weights where they may be so large, and millionths otherwise."""
    divisor = MILLION if max(units, default=0) > MAX_WEIGHT else 1
    return [unit / divisor for unit in units]


_ORDINARY: list[_Weights] = [
    _each(lambda rng: 1),
    _each(lambda rng: 1),
    _each(lambda rng: 1),
    _each(lambda rng: rng.randint(0, 3)),
    # Nearly equal weights keep the relaxation fractional, and leave no rounding to save it.
    _each(lambda rng: rng.randint(4, 6)),
    _each(lambda rng: rng.uniform(1, 1.3)),
    _each(lambda rng: rng.uniform(0, 8)),
    _many_with_repeats,
    _many_with_repeats,
]
_EXTREME: list[_Weights] = [
    _each(lambda rng: rng.choice([1e-6, 1, MAX_WEIGHT - 1e-6, MAX_WEIGHT])),
    _each_at_an_edge,
    _sum_at_an_edge,
    _sum_at_an_edge,
]
# The engine refuses more 1s than half a million under the largest weight.
_MOST_EXTREME_ONES = 100_000


def weighted(rng: Random, instance: Instance) -> Instance:
    """The matrix under one of these kinds of weights, unit weights among them."""
    is_small = sum(map(int.bit_count, instance.must)) <= _MOST_EXTREME_ONES
    draw = rng.choice(_ORDINARY + _EXTREME * is_small)
    return instance.with_weights(draw(rng, instance))
