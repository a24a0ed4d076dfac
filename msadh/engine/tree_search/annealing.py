"""The route that finds trees, with a walker to each thread; and polishing for the other routes.

The search is simulated annealing over subtree pruning and regrafting (SPR). Walkers run side by
side for a slice of counted work, and only then offer their trees, so that runs repeat.
"""

import time
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.tree_search.outlines import Outline
from msadh.engine.tree_search.sites import Sites
from msadh.engine.tree_search.walker import Walker
from msadh.engine.tree_search.workbench import Workbench, bench_size
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

# Slices start short, as another route may settle an easy block at once.
_SHORTEST_SLICE, _LONGEST_SLICE = 0.002, 0.1
# The time for this share of the rows says little about the rest.
_TELLING_SHARE = 0.15

_sites_of: WeakKeyDictionary[Block, Sites] = WeakKeyDictionary()


def annealing_route(block: Block, control: Control) -> Work[None]:
    block.routes.add("annealing")
    control.phase = "first tree"
    benches = _new_benches(block, control, control.threads)
    if block.start:
        yield from _in_slices(_score(block, block.start, benches[0]), control)
    walkers = [Walker(block, bench, bench is benches[0]) for bench in benches]
    began = time.monotonic()
    spent, cost, sweeps_by_then = 0.0, block.cost, 0
    while benches[0].sweeps - sweeps_by_then < search_sizes.FRUITLESS_SWEEPS:
        control.phase = "tree search" if block.has_tree else "first tree"
        seconds = min(_SHORTEST_SLICE + spent / 4, _LONGEST_SLICE)
        tasks = [partial(_advance, walker.steps, seconds, control) for walker in walkers]
        seconds = max(control.in_parallel(tasks))
        for walker in walkers:
            _offer(block, walker.found)
        if (
            not block.has_tree
            and (done := benches[0].rows_added / benches[0].num_rows) > _TELLING_SHARE
        ):
            block.seconds_to_tree = (time.monotonic() - began) * (1 / done - 1)
        if block.cost < cost:
            cost, sweeps_by_then = block.cost, benches[0].sweeps
        spent += seconds
        yield seconds


def polish(block: Block, topology: Topology, control: Control, sweeps: int = 2) -> Work[None]:
    """Improve any tree by greedy moves, and fuse it into the block's best."""
    phase, control.phase = control.phase, "tree search"
    try:
        [bench] = _new_benches(block, control, 1)
        yield from _in_slices(_polish(block, topology, bench, sweeps), control)
    except MemoryError:
        control.hit_memory_limit = True
    control.phase = phase


def _score(block: Block, topology: Topology, bench: Workbench) -> Work[None]:
    yield from bench.load(topology)
    _offer(block, (yield from bench.outline()))


def _polish(block: Block, topology: Topology, bench: Workbench, sweeps: int) -> Work[None]:
    yield from bench.load(topology)
    for _ in range(sweeps):
        yield from bench.sweep()
    polished = yield from bench.outline()
    yield from bench.load(block.topology)
    _offer(block, (yield from bench.fuse_with(polished, mends=sweeps > 0)))


def _new_benches(block: Block, control: Control, most: int) -> list[Workbench]:
    if block not in _sites_of:
        _sites_of[block] = Sites.of(block.matrix, control)
    sites = _sites_of[block]
    if not control.has_room_for(bench_size(sites)):
        raise MemoryError
    seeds = np.random.default_rng([control.seed, block.cost])
    count = int(min(most, control.memory // bench_size(sites)))
    return [Workbench(sites, control, rng) for rng in seeds.spawn(count)]


def _in_slices(steps: Work[None], control: Control) -> Work[None]:
    while seconds := _advance(steps, _LONGEST_SLICE, control):
        yield seconds


def _advance(steps: Work[None], seconds: float, control: Control) -> float:
    """Take steps for about so long, and say how long it was."""
    spent = 0.0
    while spent < seconds and not control.stop[0] and (step := next(steps, None)) is not None:
        spent += step
    return spent


def _offer(block: Block, outline: Outline | None) -> None:
    if outline is not None and (outline.cost < block.cost or not block.has_tree):
        block.offer_tree(outline.topology(), outline.cost)
