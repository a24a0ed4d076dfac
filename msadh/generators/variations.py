"""Changes that apply to a matrix of any family."""

from dataclasses import replace
from random import Random

from msadh.model import bits
from msadh.model.instance import Instance

_SHARE_DIGITS = 16


def random_bits(rng: Random, width: int, share: float) -> int:
    """Each bit is set with the given probability, at one draw for each of its binary digits."""
    numerator = round(share * (1 << _SHARE_DIGITS))
    if not width or not numerator:
        return 0
    if numerator >> _SHARE_DIGITS:
        return (1 << width) - 1
    row = 0
    for digit in range(bits.members(numerator)[0], _SHARE_DIGITS):
        coins = rng.getrandbits(width)
        row = row | coins if numerator >> digit & 1 else row & coins
    return row


def shuffled(rng: Random, count: int) -> list[int]:
    order = list(range(count))
    rng.shuffle(order)
    return order


def hide(instance: Instance, masks: list[int]) -> Instance:
    """Make unknown, in each row, the entries of its mask."""
    return replace(
        instance,
        must=tuple(row & ~mask for row, mask in zip(instance.must, masks, strict=True)),
        allowed=tuple(row | mask for row, mask in zip(instance.allowed, masks, strict=True)),
    )


def with_unknowns(rng: Random, instance: Instance, share: float) -> Instance:
    return hide(instance, [random_bits(rng, instance.num_characters, share) for _ in instance.taxa])


def with_random_weights(rng: Random, instance: Instance, max_weight: int) -> Instance:
    return instance.with_weights([rng.randint(0, max_weight) for _ in instance.characters])


def widen(rng: Random, instance: Instance, width: int, copies: int) -> Instance:
    """Scatter the columns over a wider matrix, starting at the edges of its 64-bit words.

    Up to `copies` of the other columns repeat one of them, and the rest are zero.
    """
    edges = [j for j in range(width - 1, -1, -1) if j == width - 1 or j % 64 in (0, 63)]
    places = list(dict.fromkeys(edges + shuffled(rng, width)))
    own = instance.num_characters
    sources = shuffled(rng, own) + [rng.randrange(own) for _ in range(copies if own else 0)]
    source_of = dict(zip(places, sources, strict=False))
    columns = [source_of.get(place, own) for place in range(width)]
    return Instance.from_bits(width, bits.project(instance.must, columns))
