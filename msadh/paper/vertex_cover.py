"""Vertex covers of the conflict graph, as bit sets, for Algorithm 4 of arXiv:2110.02830.

The exact one is a kernel with branching: a cover has a vertex or all its neighbours. It branches
only on a vertex of degree 3 or more, so T(k) <= T(k - 1) + T(k - 3), which is O*(1.4656^k). The
1.25284^k that the paper cites needs a far longer case analysis.
"""

from collections.abc import Iterator

from msadh.errors import RefusedError
from msadh.model import bits
from msadh.paper import steps
from msadh.paper.conflicts import Graph
from msadh.paper.hypercube import characters_of
from msadh.runtime.deadline import NEVER, Deadline

MAX_KERNEL = 400
"""The most vertices with distinct neighbourhoods that are left to branching."""


def matching_cover(graph: Graph) -> int:
    """Both ends of a maximal matching: at most twice the minimum."""
    cover = 0
    for vertex, adjacent in graph.items():
        if not cover >> vertex & 1 and (free := adjacent & ~cover):
            cover |= 1 << vertex | free & -free
    return cover


def minimum_cover(graph: Graph, limit: int | None = None, deadline: Deadline = NEVER) -> int | None:
    """A minimum cover, or None when it has more than `limit` vertices."""
    limit = len(graph) if limit is None else limit
    alive, cover = _kernel(graph, bits.from_members(graph), limit, deadline)
    for component in components(graph, alive):
        sizes = range(clique_bound(graph, component), limit - cover.bit_count() + 1)
        if sizes and sizes.start > MAX_KERNEL:
            # Refuse now, if at all, and not after ruling out thousands of sizes.
            _twins(graph, component)
        attempts = (_cover_within(graph, component, size, deadline) for size in sizes)
        found = next((attempt for attempt in attempts if attempt is not None), None)
        if found is None:
            return None
        cover |= found
    return cover if cover.bit_count() <= limit else None


def clique_bound(graph: Graph, alive: int) -> int:
    """A lower bound: a cover misses at most one vertex of each of some disjoint cliques."""
    bound = 0
    for vertex in sorted(bits.members(alive), key=lambda v: (graph[v] & alive).bit_count()):
        if alive >> vertex & 1:
            alive ^= 1 << vertex
            joinable = graph[vertex] & alive
            while joinable:
                member = joinable.bit_length() - 1
                alive ^= 1 << member
                joinable &= graph[member]
                bound += 1
    return bound


def components(graph: Graph, alive: int) -> Iterator[int]:
    while alive:
        component = frontier = alive & -alive
        while frontier:
            frontier = characters_of(graph[v] for v in bits.members(frontier)) & alive & ~component
            component |= frontier
        alive ^= component
        yield component


def _cover_within(graph: Graph, alive: int, size: int, deadline: Deadline) -> int | None:
    """A cover of at most `size` vertices for the subgraph on `alive`."""
    pending = [(alive, 0)]
    while pending:
        alive, cover = pending.pop()
        steps.count("cover search nodes")
        alive, forced = _kernel(graph, alive, size - cover.bit_count(), deadline)
        cover |= forced
        if cover.bit_count() + clique_bound(graph, alive) > size:
            continue
        if not alive:
            return cover
        twins = _twins(graph, alive)
        adjacent = max(twins, key=int.bit_count)
        # With no degree above 2 only cycles are left, where any vertex is in a minimum cover.
        if adjacent.bit_count() > 2:
            pending.append((alive & ~adjacent, cover | adjacent))
        pending.append((alive & ~twins[adjacent], cover | twins[adjacent]))
    return None


def _twins(graph: Graph, alive: int) -> dict[int, int]:
    """What to branch on: the vertices by their neighbours. A minimal cover takes all or none."""
    twins: dict[int, int] = {}
    for vertex in bits.members(alive):
        adjacent = graph[vertex] & alive
        twins[adjacent] = twins.get(adjacent, 0) | 1 << vertex
    if len(twins) > MAX_KERNEL and max(map(int.bit_count, twins)) > 2:
        raise RefusedError(
            f"the exact vertex cover would branch on {len(twins):,} distinct characters and takes "
            f"at most {MAX_KERNEL}; use --cover matching or --method auto"
        )
    return twins


def _kernel(graph: Graph, alive: int, size: int, deadline: Deadline) -> tuple[int, int]:
    """Apply the rules for degrees 0, 1 and above `size`: what is left, and what was taken."""
    taken = 0
    before = None
    while alive != before:
        deadline.check()
        before = alive
        for vertex in bits.members(alive):
            if not alive >> vertex & 1:
                continue
            adjacent = graph[vertex] & alive
            degree = adjacent.bit_count()
            if degree <= 1:
                taken |= adjacent
                alive &= ~(adjacent | 1 << vertex)
                size -= degree
            elif degree > size:
                taken |= 1 << vertex
                alive ^= 1 << vertex
                size -= 1
    return alive, taken
