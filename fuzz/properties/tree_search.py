"""The tree search's packing, moves and fusion, against trees that are scored plainly."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from random import Random

import numpy as np

from msadh.engine.block import Block
from msadh.engine.kernel_cache import ensure_compiled
from msadh.engine.matrix import BitMatrix, to_ints
from msadh.engine.reducing.reduction import keep_whole
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..checks import routes
from ..checks.property import expect, given_that, holds
from ..checks.routes import finish

_CASES = hard_matrices.draw_mixed, hard_matrices.draw_lineage, hard_matrices.draw_long
_MOST_TAXA = 45
# Heavier weights are rounded for pricing moves.
_EXACT_UNITS = 1 << 23
_MOST_CHOICES = 10


class _Bench:
    """A matrix as the search gets it, on a workbench."""

    def __init__(self, instance: Instance) -> None:
        given_that(instance.num_taxa <= _MOST_TAXA)
        self.control, self.rng = routes.new_control(), rng_for(instance)
        ensure_compiled(self.control)
        from msadh.engine.tree_search.sites import Sites
        from msadh.engine.tree_search.workbench import Workbench

        self.matrix = matrix = keep_whole(BitMatrix.of(instance)).matrix
        given_that(matrix.num_rows)
        plain = Instance.from_bits(matrix.width, to_ints(matrix.must), to_ints(matrix.allowed))
        self.instance = replace(plain, weights=tuple(matrix.weights.tolist()), scale=instance.scale)
        numbers = np.random.default_rng(self.rng.getrandbits(32))
        self.bench = Workbench(Sites.of(matrix, self.control), self.control, numbers)
        self.prices_exactly = matrix.weights.max() <= _EXACT_UNITS

    def load_any(self) -> Topology:
        topology = _random_topology(self.rng, self.matrix.num_rows)
        finish(self.bench.load(topology))
        return topology

    def checked_cost(self) -> int:
        outline = finish(self.bench.outline())
        units = outline.topology().units(self.instance)
        expect(outline.cost == units, f"a tree of {units} units is said to cost {outline.cost}")
        return units


def _random_topology(rng: Random, num_rows: int) -> Topology:
    parents = [-1, *(rng.randrange(node) for node in range(1, rng.randint(1, 2 * num_rows)))]
    return Topology.of(parents, [rng.randrange(len(parents)) for _ in range(num_rows)])


@holds("tree_search.moves", _CASES, oracle=True)
def costs_stay_true_and_cold_moves_never_lose(instance: Instance) -> None:
    setting = _Bench(instance)
    given = setting.load_any().units(setting.instance)
    before = setting.checked_cost()
    expect(before <= given, f"a tree of {given} units is loaded as one of {before}")
    for temperature in (0.0, 3.0, 0.0, 0.0):
        finish(setting.bench.sweep(temperature))
        after = setting.checked_cost()
        may_rise = temperature or not setting.prices_exactly
        expect(may_rise or after <= before, f"cold moves turn {before} units into {after}")
        before = after


def _insertions(topology: Topology, row: int) -> Iterator[Topology]:
    """The row under each node, and at a new fork above each node and each other row."""
    parents, placement = topology.parents, topology.placement
    is_row = np.arange(len(placement)) == row
    for node in range(len(parents)):
        yield Topology(parents, np.where(is_row, node, placement))
        if node:
            longer = np.insert(parents + (parents >= node), node + 1, node)
            yield Topology(longer, np.where(is_row, node, placement + (placement >= node)))
    for other in np.flatnonzero(~is_row):
        is_moved = is_row | (np.arange(len(placement)) == other)
        yield Topology(
            np.append(parents, placement[other]), np.where(is_moved, len(parents), placement)
        )


@holds("tree_search.insertion", _CASES, oracle=True)
def a_row_is_added_where_it_costs_least(instance: Instance) -> None:
    """With unknowns the search may pass over a place, so they are read as 0."""
    setting = _Bench(instance.with_unknowns_as_zero())
    given_that(setting.prices_exactly and search_sizes.MOST_VISITS > 3 * _MOST_TAXA)
    setting.load_any()
    finish(setting.bench.sweep())
    topology = finish(setting.bench.outline()).topology()
    row = setting.rng.randrange(setting.matrix.num_rows)
    topology.placement[row] = -1
    finish(setting.bench.load(topology))
    finish(setting.bench.add(np.array([row])))
    found = setting.checked_cost()
    least = min(tree.units(setting.instance) for tree in _insertions(topology, row))
    expect(found <= least, f"row {row} is added for {found} units in all, where {least} would do")


@holds("tree_search.fusion", _CASES, oracle=True)
def a_fused_tree_is_as_cheap_as_either(instance: Instance) -> None:
    setting = _Bench(instance)
    from msadh.engine.tree_search.outlines import fuse

    setting.load_any()
    outlines = []
    for temperature in (0.0, 1.0):
        finish(setting.bench.sweep(temperature))
        outlines.append(finish(setting.bench.outline()))
    setting.rng.shuffle(outlines)
    fused = finish(fuse(outlines[0], outlines[1], setting.control)).units(setting.instance)
    costs = [outline.cost for outline in outlines]
    expect(fused <= min(costs), f"trees of {costs} units are fused into one of {fused}")


@holds("tree_search.closure", hard_matrices.draw_tiny, oracle=True)
def the_cut_finds_the_heaviest_closed_set(instance: Instance) -> None:
    """The matrix only seeds a small graph."""
    rng, control = rng_for(instance), routes.new_control()
    ensure_compiled(control)
    from msadh.engine.tree_search.outlines import choose_closure

    size = rng.randint(1, _MOST_CHOICES)
    worth = np.array([rng.randint(-9, 9) for _ in range(size)])
    ends = [rng.randrange(size) for _ in range(2 * rng.randint(0, 2 * size))]
    tails, heads = np.array(ends, np.int64).reshape(2, -1)
    sets = np.array(list(product([False, True], repeat=size)))
    closed = sets[(sets[:, tails] <= sets[:, heads]).all(axis=1)]
    least_best = closed[closed @ worth == (closed @ worth).max()].all(axis=0)
    chosen = finish(choose_closure(tails, heads, worth, control))
    expect((chosen == least_best).all(), f"{worth} with {tails} > {heads} gives {chosen}")


@holds("tree_search.polish", _CASES, oracle=True)
def a_block_holds_the_true_cost_of_a_polished_tree(instance: Instance) -> None:
    setting = _Bench(instance)
    from msadh.engine.tree_search.annealing import polish

    block = Block(setting.matrix)
    for _ in range(2):
        topology = _random_topology(setting.rng, setting.matrix.num_rows)
        finish(polish(block, topology, setting.control))
        units = block.topology.units(setting.instance)
        expect(units == block.cost * block.unit, f"{units} units are held as {block.cost}")
        given = topology.units(setting.instance)
        expect(units <= given or not setting.prices_exactly, f"{given} units become {units}")
