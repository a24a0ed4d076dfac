"""steinerpy on the cover graph of the rows' intersections. Building that graph is not timed."""

import math
import time

import networkx
from steinerpy import DirectedSteinerProblem  # type: ignore[import-not-found]

from benchmarks.peers.workers import Json, answer, read_job
from benchmarks.peers.workers.cover_graph import MAX_NODES, cover_arcs
from msadh.model.bits import members


def main() -> None:
    job = read_job()
    terminals, limit = sorted({int(row, 16) for row in job["rows"]} - {0}), job["limit"]
    arcs = cover_arcs(terminals)
    if arcs is None:
        note = f"its graph has over {MAX_NODES:,} nodes"
        answer(lambda: {"outcome": "cannot take", "note": note}, limit)
        return
    vertices = sorted({vertex for arc in arcs for vertex in arc})
    node = {vertex: number for number, vertex in enumerate(vertices)}
    graph = networkx.DiGraph()
    for tail, head in arcs:
        weight = sum(job["weights"][column] for column in members(tail ^ head))
        graph.add_edge(node[tail], node[head], weight=weight)

    def solve() -> Json:
        start = time.perf_counter()
        problem = DirectedSteinerProblem(graph, node[0], [node[row] for row in terminals])
        try:
            solution = problem.get_solution(time_limit=limit, threads=1)
        except RuntimeError:
            if time.perf_counter() - start < limit:
                raise
            return {"outcome": "timed out"}
        gap = solution.gap
        unproved = "timed out" if time.perf_counter() - start >= limit else "broken off"
        return {
            "outcome": "optimal" if gap < 1e-9 else unproved,
            "bound": solution.objective * (1 - gap) if math.isfinite(gap) else None,
            "edges": [[f"{vertices[end]:x}" for end in edge] for edge in solution.edges],
        }

    answer(solve, limit)


if __name__ == "__main__":
    main()
