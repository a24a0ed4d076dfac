"""The conflict graph: pairs of characters that cannot both be gained only once.

Two characters conflict if the terminals show all four gametes, 00, 01, 10 and 11. Every tree gains
one of the two again, so its bad characters are a vertex cover (Proposition 5 of arXiv:2110.02830).
"""

from collections.abc import Collection, Iterator

from msadh.model import bits
from msadh.paper.hypercube import characters_of, lca
from msadh.runtime.deadline import NEVER, Deadline
from msadh.thresholds import plain_sizes

Graph = dict[int, int]
"""Each conflicting character's neighbours, as a bit set. Isolated characters have no entry."""


def neighbours(terminals: Collection[int], character: int) -> int:
    """The characters that show the gametes 11, 10 and 01 with this one.

    The root shows the fourth gamete. In a subproblem its least common ancestor does.
    """
    bit = 1 << character
    having = [terminal for terminal in terminals if terminal & bit]
    if not having:
        return 0
    lacking = (terminal for terminal in terminals if not terminal & bit)
    return characters_of(having) & ~lca(having) & characters_of(lacking)


def equal_columns(terminals: Collection[int]) -> dict[int, int]:
    """Each distinct non-zero column, as a set of row positions, and the characters with it."""
    groups: dict[int, int] = {}
    width = characters_of(terminals).bit_length()
    for character, column in enumerate(bits.transpose(list(terminals), width)):
        if column:
            groups[column] = groups.get(column, 0) | 1 << character
    return groups


def conflict_graph(terminals: Collection[int], deadline: Deadline = NEVER) -> Graph:
    rows = sorted(terminals)
    blocks = [
        rows[start : start + plain_sizes.CONFLICT_ROWS]
        for start in range(0, len(rows), plain_sizes.CONFLICT_ROWS)
    ]
    unions = [characters_of(block) for block in blocks]
    graph: Graph = {}
    for group in equal_columns(rows).values():
        deadline.check()
        # Rows without the character matter only through their union.
        witnesses: list[int] = []
        for block, union in zip(blocks, unions, strict=True):
            witnesses += block if union & group else [union]
        if adjacent := neighbours(witnesses, group.bit_length() - 1):
            graph.update(dict.fromkeys(bits.members(group), adjacent))
    return graph


def edges(graph: Graph) -> Iterator[tuple[int, int]]:
    """Each edge once, with its lower end first."""
    for character, adjacent in graph.items():
        yield from ((lower, character) for lower in bits.members(adjacent & (1 << character) - 1))
