"""The SAT oracles in the form that Algorithms 4 and 5 take, since those may not import them."""

from msadh.errors import RefusedError
from msadh.model import bits
from msadh.paper.conflicts import Graph, edges
from msadh.paper.cover_approx import CoverFinder
from msadh.paper.hitting_approx import HittingSetFinder
from msadh.paper.hitting_set import Family
from msadh.runtime.deadline import Deadline

MAX_EDGES = 200_000


def _cover(graph: Graph, limit: int | None, deadline: Deadline) -> int:
    from msadh_oracles.covers import minimum_vertex_cover

    num_edges = sum(map(int.bit_count, graph.values())) // 2
    if num_edges > MAX_EDGES:
        raise RefusedError(
            f"the SAT cover takes at most {MAX_EDGES:,} conflicts and would get {num_edges:,}; "
            "use --cover matching or --method auto"
        )
    cover = minimum_vertex_cover(list(edges(graph)), is_cancelled=lambda: deadline.expired)
    return bits.from_members(cover)


def _hitting_set(family: Family, limit: int | None, deadline: Deadline) -> set[int]:
    from msadh_oracles.covers import minimum_hitting_set

    return minimum_hitting_set(family, is_cancelled=lambda: deadline.expired)


COVER = CoverFinder(_cover)
HITTING_SET = HittingSetFinder(_hitting_set)
