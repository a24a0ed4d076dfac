"""Ordinary greedy heuristics, each from a list of rows to the cost of its tree.

They run as plain Python for the campaign. The reference annealer compiles the same source.
"""

from collections.abc import Callable

from numba.extending import register_jitable

from msadh.model.instance import Instance

Rows = list[int]


@register_jitable
def ones(row: int) -> int:
    count = 0
    while row:
        row, count = row & row - 1, count + 1
    return count


@register_jitable
def top_down(rows: Rows, width: int) -> int:
    """Split on the commonest character that is not yet gained. A tie goes to the first."""
    cost, parts = 0, [(0, (1 << len(rows)) - 1)]
    while parts:
        vertex, members = parts.pop()
        chosen, most, having = 0, 0, 0
        for column in range(width):
            count = those = 0
            for taxon, row in enumerate(rows):
                if members >> taxon & (row & ~vertex) >> column & 1:
                    count, those = count + 1, those | 1 << taxon
            if count > most:
                chosen, most, having = column, count, those
        if most:
            cost += 1
            parts.append((vertex | 1 << chosen, having))
            parts.append((vertex, members ^ having))
    return cost


@register_jitable
def _join(rows: Rows, apart: bool) -> int:
    """Join the pair that is least far `apart`, or else the pair that shares the most."""
    cost, nodes = 0, rows.copy()
    while len(nodes) > 1:
        best, first, second = -1000, 0, 0
        for i in range(len(nodes)):
            for j in range(i):
                score = -ones(nodes[i] ^ nodes[j]) if apart else ones(nodes[i] & nodes[j])
                if score > best:
                    best, first, second = score, i, j
        cost += ones(nodes[first] ^ nodes[second])
        nodes[second] &= nodes[first]
        nodes.pop(first)
    return cost + ones(nodes[0])


@register_jitable
def most_shared(rows: Rows, width: int) -> int:
    """Bottom-up: join the two nodes with the deepest common ancestor."""
    return _join(rows, False)


@register_jitable
def nearest_pair(rows: Rows, width: int) -> int:
    """Bottom-up: join the two nodes at the least Hamming distance."""
    return _join(rows, True)


@register_jitable
def insertion(rows: Rows, width: int) -> int:
    """Add the rows in their order, each where it costs least: at a node, or on an edge."""
    cost, edges = 0, [(0, 0)]
    for row in rows:
        deepest, place = 0, 0
        for number, (tail, head) in enumerate(edges):
            if tail & row == tail and ones(head & row) > deepest:
                deepest, place = ones(head & row), number
        tail, head = edges[place]
        edges[place] = (head & row, head)
        edges.append((tail, head & row))
        edges.append((head & row, row))
        cost += ones(row) - deepest
    return cost


@register_jitable
def best_of_three(rows: Rows, width: int) -> int:
    return min(top_down(rows, width), _join(rows, False), _join(rows, True))


HEURISTICS = {
    function.__name__: function
    for function in (top_down, most_shared, nearest_pair, insertion, best_of_three)
}


def as_solver(name: str) -> Callable[[Instance], int]:
    return lambda instance: HEURISTICS[name](list(instance.must), instance.num_characters)
