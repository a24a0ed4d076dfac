"""The conflict graph, straight from the four-gamete condition."""

from collections.abc import Collection, Iterator

from oracles.clock import Clock
from oracles.matrix import Edge, columns_of, union


def conflicts(terminals: Collection[int], clock: Clock) -> dict[int, int]:
    """For each conflicting character, the set of its rivals. The root supplies the gamete 00."""
    rows_with: dict[int, list[int]] = {}
    for row, terminal in enumerate(terminals):
        clock.check()
        for character in columns_of(terminal):
            rows_with.setdefault(character, []).append(row)
    alike: dict[int, int] = {}
    for character, rows in rows_with.items():
        clock.check()
        digits = bytearray(b"0" * len(terminals))
        for row in rows:
            digits[row] = ord("1")
        column = int(digits, 2)
        alike[column] = alike.get(column, 0) | 1 << character
    graph: dict[int, int] = {}
    for column, characters in alike.items():
        clock.check()
        # Some row has both; and as that is not all of either column, each also occurs alone.
        if rivals := union(
            c for other, c in alike.items() if column & other not in (0, column, other)
        ):
            graph.update(dict.fromkeys(columns_of(characters), rivals))
    return graph


def conflicting_pairs(graph: dict[int, int]) -> Iterator[Edge]:
    for character, rivals in graph.items():
        yield from ((rival, character) for rival in columns_of(rivals & (1 << character) - 1))
