"""The conflict graph, straight from the four-gamete condition."""

from collections.abc import Collection, Iterator

from . import thresholds
from .clock import Clock
from .matrix import Edge, columns_of, union


def conflicts(terminals: Collection[int], clock: Clock) -> dict[int, int]:
    """For each conflicting character, the set of its rivals. The root supplies the gamete 00."""
    rows = list(terminals)
    columns = _columns(rows, clock)
    alike: dict[int, int] = {}
    for character, column in enumerate(columns):
        clock.check()
        alike[column] = alike.get(column, 0) | 1 << character
    one_of_each = union(characters & -characters for characters in alike.values())
    graph: dict[int, int] = {}
    for column, characters in alike.items():
        clock.check()
        together = union(rows[row] for row in columns_of(column)) & one_of_each
        others = (columns[character] for character in columns_of(together))
        # Some row has both. If those rows are not all of either column, each also occurs alone.
        if rivals := union(
            alike[other] for other in others if column & other not in (column, other)
        ):
            graph.update(dict.fromkeys(columns_of(characters), rivals))
    return graph


def conflicting_pairs(graph: dict[int, int]) -> Iterator[Edge]:
    for character, rivals in graph.items():
        yield from ((rival, character) for rival in columns_of(rivals & (1 << character) - 1))


def _columns(rows: list[int], clock: Clock) -> list[int]:
    """For each character, the set of rows that have it."""
    width = union(rows).bit_length()
    columns = [0] * width
    for start in range(0, len(rows), thresholds.ROWS_AT_ONCE):
        block = rows[start : start + thresholds.ROWS_AT_ONCE]
        digits = "".join([format(row, f"0{width}b") for row in reversed(block)])
        for character in range(width):
            clock.check()
            columns[character] |= int(digits[width - 1 - character :: width], 2) << start
    return columns
