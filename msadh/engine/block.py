"""One independent problem, with the best tree and the best bound found for it so far."""

from collections.abc import Sequence

import numpy as np

from msadh.engine.matrix import BitMatrix, column_counts
from msadh.engine.proof import GraphProof, Piece, PriceProof
from msadh.model.topology import Topology
from msadh.thresholds import graph_sizes

MOST_UNITS = 1 << 59
SECONDS_PER_ROW_ADDED = 1.5e-5
"""A first guess, which is about right for lineage matrices."""


class Block:
    """Weights are divided by their greatest common divisor, `unit`, so bounds round up further."""

    def __init__(
        self, matrix: BitMatrix, start: Topology | None = None, scale: int | None = None
    ) -> None:
        """A part of a larger block is given that block's scale, and keeps its unit."""
        self.unit = 1 if scale else int(np.gcd.reduce(matrix.weights))
        self.matrix = BitMatrix(matrix.must, matrix.allowed, matrix.weights // self.unit)
        self.start = start
        ones = column_counts(matrix.must, matrix.width)
        self.star_cost = int(ones @ self.matrix.weights)
        self.scale = scale or min(graph_sizes.FINEST_SCALE, MOST_UNITS // self.star_cost)
        """Potentials count in units of 1 / scale."""
        self.topology = Topology.star(matrix.num_rows)
        self.cost = self.star_cost
        """The topology costs this much, at most."""
        self.has_tree = False
        """Whether a route has offered one yet."""
        self.seconds_to_tree = SECONDS_PER_ROW_ADDED * matrix.num_rows
        """By the clock, until then. Only the time limit may depend on it."""
        self.pieces: Sequence[Piece] = ()
        self.bound = int(self.matrix.weights[ones > 0].sum())
        self.routes: set[str] = set()

    @property
    def is_solved(self) -> bool:
        return self.bound >= self.cost

    def offer_tree(self, topology: Topology, cost: int) -> None:
        self.has_tree = True
        if cost < self.cost:
            self.topology, self.cost = topology, cost

    def offer_bound(self, pieces: Sequence[Piece]) -> None:
        """Pieces on disjoint columns add up, and each other column is gained at least once."""
        weights = self.matrix.weights
        bound = int(weights.sum())
        bound += sum(
            piece.bound * piece.unit - int(weights[piece.columns].sum()) for piece in pieces
        )
        if bound > self.bound:
            self.pieces, self.bound = pieces, bound

    def offer_whole_bound(self, bound: int, proof: GraphProof | PriceProof | None = None) -> None:
        """One piece, on all the rows and columns."""
        rows, columns = np.arange(self.matrix.num_rows), np.arange(self.matrix.width)
        self.offer_bound([Piece(rows, columns, bound, proof)])
