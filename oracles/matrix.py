"""Rows as plain ints. Character j is bit j; a taxon is its 1s and its 1s-and-unknowns."""

from collections.abc import Callable, Iterable, Sequence

from . import thresholds

Row = tuple[int, int]
Edge = tuple[int, int]


class TooLarge(Exception):
    """The oracle would blow up on this instance, and did not try."""


def columns_of(bits: int) -> list[int]:
    digits = bin(bits)[:1:-1]
    columns = []
    column = digits.find("1")
    while column >= 0:
        columns.append(column)
        column = digits.find("1", column + 1)
    return columns


def weigher(weights: Sequence[int]) -> Callable[[int], int]:
    """A function that gives the total weight of a set of characters."""
    values = set(weights)
    if values <= {1}:
        return int.bit_count
    if len(values) > thresholds.FEW_WEIGHTS:
        return lambda bits: sum([weights[column] for column in columns_of(bits)])
    alike = dict.fromkeys(values, 0)
    for column, weight in enumerate(weights):
        alike[weight] |= 1 << column
    return lambda bits: sum([weight * (bits & same).bit_count() for weight, same in alike.items()])


def union(sets: Iterable[int]) -> int:
    everything = 0
    for bits in sets:
        everything |= bits
    return everything


def distinct_rows(must: Sequence[int], allowed: Sequence[int]) -> list[Row]:
    """The rows that the root does not serve, once each, without characters that nobody has."""
    present = union(must)
    return sorted(
        {(ones, most & present) for ones, most in zip(must, allowed, strict=True) if ones}
    )


def serves(vertex: int, row: Row) -> bool:
    """Whether the vertex is the row with its unknowns filled in."""
    return vertex & row[0] == row[0] and vertex & row[1] == vertex


def subsets(bits: int) -> Iterable[int]:
    """Every subset, ascending."""
    subset = 0
    while subset != bits:
        yield subset
        subset = (subset - bits) & bits
    yield bits
