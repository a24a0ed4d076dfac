"""Improve one part's tree and bound its graph, with no regard to the other parts.

A job holds all that it needs and pickles, so a thread or a Dask worker can take it. The graph
grows as any other does, but has no cuts and no branching, which would not survive joining.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.graph.attempt import Attempt
from msadh.engine.graph.growth import Growth
from msadh.engine.kernels import paths
from msadh.engine.matrix import (
    BitMatrix,
    Ints,
    IntTable,
    Rows,
    column_counts,
    group_equal,
    transpose,
)
from msadh.engine.proof import NO_POTENTIALS, Potentials
from msadh.engine.tree_search.annealing import annealing_route
from msadh.model.topology import Topology
from msadh.runtime.deadline import NEVER, Deadline

_SEARCH_SHARE = 0.2
# A graph from which less flow leaks has no more to give.
_TOLERATED = 0.5


class PartJob(NamedTuple):
    matrix: BitMatrix
    anchors: Rows
    """Without them each part would pay for the path from the root, which all share."""
    tree: Topology
    scale: int
    work: float
    """In counted seconds."""
    seconds: float
    """By the clock."""
    most_states: int


class PartProof(NamedTuple):
    """As a `GraphProof` of one step with no cuts. Each radius just covers its potentials."""

    sources: IntTable
    radii: Ints
    potentials: Potentials


class SolvedPart(NamedTuple):
    tree: Topology
    proof: PartProof
    work: float
    can_gain: bool
    """Whether only time kept it from a better bound."""


def solve_part(job: PartJob, control: Control, leash: Deadline = NEVER) -> SolvedPart:
    clock = Deadline(job.seconds, within=leash)
    matrix, columns = job.matrix, _own_columns(job.matrix)
    block = Block(matrix.with_columns(columns), job.tree, job.scale)
    must, allowed = (np.vstack([half, job.anchors]) for half in (matrix.must, matrix.allowed))
    anchored = Block(
        BitMatrix(must, allowed, matrix.weights).with_columns(columns), None, job.scale
    )
    work = 0.0
    if control.tuning.annealing:
        with suppress(MemoryError):
            for seconds in annealing_route(block, control):
                control.check()
                work += seconds
                if work > _SEARCH_SHARE * job.work or clock.elapsed > _SEARCH_SHARE * job.seconds:
                    break
    rows = np.arange(block.matrix.num_rows)
    lone_rows = np.column_stack([np.full_like(rows, -1), rows])
    proofs = [PartProof(lone_rows, np.zeros_like(rows), NO_POTENTIALS)]
    can_gain, anchored.cost = False, block.cost
    with suppress(MemoryError):
        for seconds in _bound(anchored, job, proofs, control):
            work += seconds
            if can_gain := work > job.work or clock.expired:
                break
    return SolvedPart(block.topology if block.has_tree else job.tree, proofs[0], work, can_gain)


def _own_columns(matrix: BitMatrix) -> Ints:
    """Of the columns with no 1, one of each kind stays, so that unequal states stay unequal."""
    is_kept = column_counts(matrix.must, matrix.width) > 0
    empty = np.flatnonzero(~is_kept)
    is_kept[empty[group_equal(transpose(matrix.allowed, matrix.width)[empty])[0]]] = True
    return np.flatnonzero(is_kept)


def _bound(block: Block, job: PartJob, best: list[PartProof], control: Control) -> Work[None]:
    """Grow the graph, and keep the strongest proof that has no more than so many states."""
    growth, start, total = Growth(block, control, len(job.anchors)), None, 0
    while True:
        attempt = Attempt(block, growth.closure.ancestors(), start, control)
        yield from attempt.bound(is_thorough=False, tolerated=0.0)
        if attempt.dual.total > total:
            proof = _proof_of(attempt, job.matrix.num_rows)
            if len(proof.radii) > job.most_states:
                return
            best[0], total = proof, attempt.dual.total
        start, leaks = attempt.relaxation.save(), attempt.leaks()
        if leaks.flows.sum() <= _TOLERATED:
            return
        yield from growth.widen(attempt, leaks)


def _proof_of(attempt: Attempt, num_rows: int) -> PartProof:
    """With only the states that the smaller radii still reach, and those that define them."""
    ancestors, potentials = attempt.ancestors, attempt.dual.record()
    graph, sources = ancestors.graph, ancestors.sources
    radii = potentials.needed_radii(graph.sink + 1, attempt.dual.scale)
    unspent = -radii
    paths.spread_up(graph.tail, graph.head, graph.cost, unspent)
    is_kept, states = np.zeros(graph.sink, bool), np.flatnonzero(unspent[:-1] < 0)
    is_kept[ancestors.row_states[:num_rows]] = True
    while len(states := states[~is_kept[states]]):
        is_kept[states] = True
        states = sources[states].ravel()
    number, sources = np.cumsum(is_kept) - 1, sources[is_kept]
    is_merge = sources[:, 0] >= 0
    sources[is_merge] = number[sources[is_merge]]
    potentials = potentials._replace(
        terminals=number[potentials.terminals], states=number[potentials.states]
    )
    return PartProof(sources, radii[:-1][is_kept], potentials)
