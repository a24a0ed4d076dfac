"""The explicit graph that a general Steiner solver needs. It uses only the standard library."""

from collections.abc import Sequence

MAX_NODES = 100_000


def cover_arcs(rows: Sequence[int]) -> list[tuple[int, int]] | None:
    """Arcs between neighbours among the root and the rows' intersections; None if too many."""
    closure = {0}
    for row in rows:
        closure |= {row, *(row & vertex for vertex in closure)}
        if len(closure) > MAX_NODES:
            return None
    arcs = []
    for head in sorted(closure):
        tails: list[int] = []
        above = {0, *(head & row for row in rows)} - {head}
        for tail in sorted(above, reverse=True):
            if all(tail & nearer != tail for nearer in tails):
                tails.append(tail)
        arcs += [(tail, head) for tail in tails]
    return arcs
