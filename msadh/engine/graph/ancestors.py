"""The candidate-ancestor graph, whose cheapest tree is a lower bound for any choice of radii.

Each state has a radius. Two states merge only if each pays less than its radius to do so, and
any state may instead *escape* to the sink for its radius. An escape is real when that is the price
of hanging the state from the root or from a row. The graph is close to Cassiopeia's potential graph
(Jones et al. 2020); radii and escapes are our own. docs/reference/certificates.md has the argument.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from msadh.engine.graph.digraph import Digraph
from msadh.engine.kernels.store import COST, HEAD, NOWHERE, STATES, TAIL, UNREACHED, Store
from msadh.engine.matrix import Flags, Ints, IntTable, Words
from msadh.model.topology import Topology


@dataclass(frozen=True)
class Ancestors:
    """States are numbered as in `graph`, so that merging raises the number."""

    graph: Digraph
    stored: Ints
    """Each state's number in the store."""
    hashes: Words
    radius: Ints
    row_states: Ints
    sources: IntTable
    parent: Ints
    """For each arc, the state that it hangs its tail from; the sink stands for the root."""
    is_real: Flags
    """False for an escape that may undercut every true way to hang its state."""

    @classmethod
    def of(cls, store: Store, arcs: Ints, rows: Ints) -> Self:
        """The store's graph, with those of its arcs. It has the matrix's rows in that order."""
        order = np.flatnonzero(store.radius[: store.counts[STATES]] != UNREACHED)
        order = np.sort(store.rank[order] << 32 | order) & 0xFFFFFFFF
        sink, states = len(order), np.arange(len(order))
        # The two spare entries at the end send ROOT and NOWHERE to the sink.
        number = np.full(store.counts[STATES] + 2, sink)
        number[order] = states
        radius, escape = store.radius[order], store.escape[order]
        tail, head = number[store.arcs[arcs, TAIL]], number[store.arcs[arcs, HEAD]]
        tail = np.append(tail, states)
        by_tail = np.sort(tail << 32 | np.arange(len(tail))) & 0xFFFFFFFF

        def with_escapes(of_arcs: np.ndarray, of_escapes: np.ndarray) -> np.ndarray:
            return np.append(of_arcs, of_escapes)[by_tail]

        graph = Digraph(
            tail[by_tail],
            with_escapes(head, np.full(sink, sink)),
            with_escapes(store.arcs[arcs, COST], radius),
            np.append(order < len(rows), False),
            np.arange(sink + 1),
            np.arange(len(tail)),
        )
        row_states, sources = np.empty_like(rows), number[store.merged_from[order]]
        row_states[rows] = number[: len(rows)]
        sources[row_states] = np.column_stack([np.full(len(rows), -1), np.arange(len(rows))])
        return cls(
            graph,
            order,
            np.append(store.hashes[order], np.uint64(1)),
            radius,
            row_states,
            sources,
            parent=with_escapes(head, number[escape]),
            is_real=with_escapes(np.ones(len(head), bool), escape != NOWHERE),
        )

    def topology_of(self, arcs: Ints) -> Topology:
        arcs = np.sort(arcs)[::-1]
        node = np.zeros(self.graph.sink + 1, np.int64)
        node[self.graph.tail[arcs]] = np.arange(1, len(arcs) + 1)
        return Topology(np.concatenate([[-1], node[self.parent[arcs]]]), node[self.row_states])
