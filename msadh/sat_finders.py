"""The SAT oracles in the form that Algorithms 4 and 5 take, since those may not import them."""

import math

from msadh import bits
from msadh.conflicts import Graph, edges
from msadh.deadline import Deadline
from msadh.errors import RefusedError
from msadh.paper.cover_approx import CoverFinder
from msadh.paper.hitting_approx import HittingSetFinder
from msadh.paper.hitting_set import Family

MAX_EDGES = 200_000


def _cover(graph: Graph, limit: int | None, deadline: Deadline) -> int:
    from oracles.covers import minimum_vertex_cover

    num_edges = sum(map(int.bit_count, graph.values())) // 2
    if num_edges > MAX_EDGES:
        raise RefusedError(
            f"the SAT cover takes at most {MAX_EDGES:,} conflicts and would get {num_edges:,}; "
            "use --cover matching or --method auto"
        )
    return bits.from_members(minimum_vertex_cover(list(edges(graph)), _time_limit(deadline)))


def _hitting_set(family: Family, limit: int | None, deadline: Deadline) -> set[int]:
    from oracles.covers import minimum_hitting_set

    return minimum_hitting_set(family, _time_limit(deadline))


def _time_limit(deadline: Deadline) -> float | None:
    return deadline.remaining if math.isfinite(deadline.remaining) else None


COVER = CoverFinder(_cover)
HITTING_SET = HittingSetFinder(_hitting_set)
