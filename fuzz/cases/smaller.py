"""The steps by which a failing case is made smaller, whatever family it came from."""

from collections.abc import Iterator
from dataclasses import replace

from msadh.model import bits
from msadh.model.instance import Instance


def smaller_matrices(instance: Instance) -> Iterator[Instance]:
    """Fewer rows or columns, then plainer weights, then fewer unknowns and ones."""
    for rows in with_a_run_removed(instance.num_taxa):
        yield instance.select(taxa=rows)
    for columns in with_a_run_removed(instance.num_characters):
        yield instance.select(characters=columns)
    if not instance.is_unit_weight:
        weights = [instance.to_cost(weight) for weight in instance.weights]
        yield instance.with_weights([1] * len(weights))
        for column, weight in enumerate(weights):
            plainer: list[float] = [1, round(weight)] if weight != 1 else []
            plainer += [weight // 2, weight - 1] if weight > 2 else []
            for value in dict.fromkeys(value for value in plainer if value != weight):
                yield instance.with_weights([*weights[:column], value, *weights[column + 1 :]])
    if not instance.is_complete:
        yield instance.with_unknowns_as_zero()
    for row, (must, allowed) in enumerate(zip(instance.must, instance.allowed, strict=True)):
        for column in bits.members(allowed):
            bit = 1 << column
            yield _with_row(instance, row, must & ~bit, allowed & ~bit)
            if not must & bit:
                yield _with_row(instance, row, must | bit, allowed)


def smaller_bytes(content: bytes) -> Iterator[bytes]:
    for start, stop in _runs(len(content)):
        yield content[:start] + content[stop:]


def _runs(count: int) -> Iterator[tuple[int, int]]:
    """Everything, then halves, quarters and so on down to single items."""
    length = count
    while length:
        yield from ((start, start + length) for start in range(0, count, length))
        length //= 2


def with_a_run_removed(count: int) -> Iterator[list[int]]:
    return ([*range(start), *range(stop, count)] for start, stop in _runs(count))


def _with_row(instance: Instance, row: int, must: int, allowed: int) -> Instance:
    return replace(
        instance,
        must=(*instance.must[:row], must, *instance.must[row + 1 :]),
        allowed=(*instance.allowed[:row], allowed, *instance.allowed[row + 1 :]),
    )
