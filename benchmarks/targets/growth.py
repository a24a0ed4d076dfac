"""How the bound in parts grows with the cells, when each cell gets the same counted work."""

import time
from pathlib import Path

from benchmarks.harness import show_seconds, table
from msadh.engine.block import Block
from msadh.engine.control import Control, Tuning
from msadh.engine.matrix import BitMatrix
from msadh.engine.reducing.reduction import reduce_matrix
from msadh.generators import generate
from msadh.runtime.deadline import NEVER
from msadh.runtime.machine import num_cores

SIZES = (20_000, 60_000, 200_000)
_WORK_PER_ROW = 1e-4


def growth(sizes: list[int], _folder: Path) -> str:
    header = ["Cells", "Gap", "Parts, CPU s", "Joining, CPU s", "States"]
    return table("One pass over the parts", header, [_measure(cells) for cells in sizes])


def _measure(cells: int) -> list[str]:
    from msadh.engine.parts.route import PassOverParts
    from msadh.engine.tree_search.annealing import annealing_route

    control = Control(Tuning(), num_cores(), memory=4e9, seed=0, certify=True)
    matrix = BitMatrix.of(generate("lineage", taxa=cells).instance)
    block = Block(reduce_matrix(matrix, control).matrix)
    search, costs = annealing_route(block, control), {block.cost}
    # The first tree, and its first sweep.
    while len(costs) < 3:
        next(search)
        costs.add(block.cost)
    began, passing = time.process_time(), PassOverParts(block, _WORK_PER_ROW, NEVER, control)
    solved, middle = passing.solve(), time.process_time()
    sum(passing.offer(solved))
    seconds = middle - began, time.process_time() - middle
    control.close()
    states = sum(len(part.proof.radii) for part in solved)
    gap = 1 - block.bound / block.cost
    return [f"{cells:,}", f"{gap:.1%}", *map(show_seconds, seconds), f"{states:,}"]
