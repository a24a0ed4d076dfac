"""Reduce and split a matrix into blocks, and put their trees and bounds back together.

Splitting exposes new reductions and reducing new splits, so they alternate. Each step keeps the
optimum, and remembers how to lift a tree, and which rows and columns a bound speaks of.
"""

from dataclasses import dataclass, field

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control
from msadh.engine.matrix import BitMatrix, Ints
from msadh.engine.proof import Piece
from msadh.engine.reducing.components import find_components, graft
from msadh.engine.reducing.reduction import Reduction, keep_whole, reduce_matrix
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

_UNHURRIED_SECONDS_PER_ROW = 7e-5


@dataclass
class _Reduced:
    reduction: Reduction
    taxa: Ints
    """For each reduced row, a taxon that has it."""
    characters: Ints
    """The characters in the reduction's source..."""
    source_columns: Ints
    """...and the column there that each went into."""
    depth: int
    block: Block | None = None
    children: list[tuple[Ints, int]] = field(default_factory=list)
    """Each component's rows, and its place in the list of parts."""

    def characters_in(self, columns: Ints) -> tuple[Ints, Ints]:
        """The characters in some reduced columns, and for each its place among those columns."""
        place = np.full(self.reduction.matrix.width + 1, -1)
        place[columns] = np.arange(len(columns))
        places = place[self.reduction.column_of[self.source_columns]]
        return self.characters[places >= 0], places[places >= 0]


class Decomposition:
    def __init__(self, matrix: BitMatrix, start: Topology | None, control: Control) -> None:
        self._parts: list[_Reduced] = []
        self._control, self._spare_seconds = control, control.spare_seconds()
        everything = np.arange(matrix.width)
        self._add(matrix, np.arange(matrix.num_rows), everything, everything, 0)
        for part in self._parts:
            if part.reduction.matrix.width and not self._split(part):
                part.block = Block(part.reduction.matrix, start and start.with_rows(part.taxa))
        self.blocks = [part.block for part in self._parts if part.block]
        self.num_rows = sum(block.matrix.num_rows for block in self.blocks)
        self._settled = sum(part.reduction.settled for part in self._parts)

    def _add(
        self, matrix: BitMatrix, taxa: Ints, characters: Ints, columns: Ints, depth: int
    ) -> None:
        reduction = self._reduce(matrix)
        self._parts.append(_Reduced(reduction, taxa[reduction.rows], characters, columns, depth))

    def _reduce(self, matrix: BitMatrix) -> Reduction:
        if not self._control.tuning.reduce:
            return keep_whole(matrix)
        if self._is_hurried(matrix) and self._is_hurried((distinct := keep_whole(matrix)).matrix):
            return distinct
        return reduce_matrix(matrix, self._control)

    def _is_hurried(self, matrix: BitMatrix) -> bool:
        """Whether reducing so many rows would leave no time to find a tree for them."""
        is_large = matrix.num_rows > search_sizes.UNHURRIED_ROWS
        return is_large and self._spare_seconds < _UNHURRIED_SECONDS_PER_ROW * matrix.num_rows

    def _split(self, part: _Reduced) -> bool:
        matrix, tuning = part.reduction.matrix, self._control.tuning
        is_quick = matrix.num_rows <= min(search_sizes.PLAIN_ROWS, tuning.quick_recurrence_rows)
        if is_quick or not tuning.split or part.depth == search_sizes.DEEPEST_SPLIT:
            return False
        if self._is_hurried(matrix):
            return False
        for rows, columns, submatrix in find_components(matrix, self._control):
            part.children.append((rows, len(self._parts)))
            self._add(submatrix, part.taxa[rows], *part.characters_in(columns), part.depth + 1)
        return bool(part.children)

    @property
    def has_tree(self) -> bool:
        """Until then, `cost` is that of a star, which would never be returned."""
        return all(block.has_tree or block.is_solved for block in self.blocks)

    @property
    def cost(self) -> int:
        return self._settled + sum(block.cost * block.unit for block in self.blocks)

    @property
    def bound(self) -> int:
        return self._settled + sum(block.bound * block.unit for block in self.blocks)

    def topology(self) -> Topology:
        lifted: dict[int, Topology] = {}
        for number, part in reversed(list(enumerate(self._parts))):
            if part.block:
                topology = part.block.topology
            else:
                members = [rows for rows, _ in part.children]
                topologies = [lifted.pop(child) for _, child in part.children]
                topology = graft(len(part.taxa), members, topologies)
            lifted[number] = part.reduction.lift(topology)
        return lifted[0]

    def pieces(self) -> list[Piece]:
        """The bound's pieces, on the whole matrix's rows, columns and weights."""
        return [
            piece._replace(
                rows=part.taxa[piece.rows],
                columns=part.characters_in(piece.columns)[0],
                unit=piece.unit * part.block.unit,
            )
            for part in self._parts
            if part.block
            for piece in part.block.pieces
        ]
