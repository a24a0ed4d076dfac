"""Find trees by annealed regrafting, in runs of growing length, a chain to each thread."""

from functools import partial

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Control, Work
from msadh.engine.kernels import regraft
from msadh.engine.kernels.weighing import Scales
from msadh.engine.matrix import Matrix
from msadh.engine.topologies import from_binary, to_binary
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

_SECONDS_PER_SLICE = 0.04
# In units of the median weight. Most of a run is spent cooling to this share of its start.
_HOTTEST = 0.45
_COOL = 0.35


def annealing_route(block: Block, control: Control) -> Work[None]:
    matrix = block.matrix
    block.routes.add("annealing")
    scales = Scales.of(matrix.weights)
    control.phase = "first tree"
    _offer_first_trees(block, scales, control)
    yield 2e-5 * matrix.num_rows
    num_chains = int(max(1, min(control.threads, control.memory / 4 // _chain_size(matrix))))
    seeds = np.random.default_rng(control.seed)
    hottest = _HOTTEST * float(np.median(matrix.weights))
    # The larger the tree, the longer it takes to recover from heat.
    hot = hottest * min(1.0, (300 / matrix.num_rows) ** 0.3)
    before = 2 * block.cost
    while block.cost < 0.995 * before:
        before = block.cost
        yield from polish(block, block.topology, control)
    sweeps = 8
    while True:
        before, topology = block.cost, block.topology
        chosen = seeds.integers(1 << 62, size=num_chains)
        chains = [make_chain(matrix, scales, topology, seed) for seed in chosen]
        yield from _cool(block, chains, scales, (hot, _COOL * hot), sweeps, control)
        yield from _cool(block, chains, scales, (_COOL * hot, 0.0), 2 + sweeps // 8, control)
        reached = min(chain.status[regraft.COST] for chain in chains)
        del chains
        # A run that ends far above its start was too hot for its length.
        hot = hot * 0.75 if reached > 1.005 * before + hottest else min(hottest, hot * 1.2)
        if sweeps == search_sizes.LONGEST_RUN and block.cost == before:
            return
        sweeps = min(search_sizes.LONGEST_RUN, sweeps * 3 // 2)


def _offer_first_trees(block: Block, scales: Scales, control: Control) -> None:
    """The user's start, and a tree built a row at a time, the best-known rows first."""
    matrix = block.matrix
    if block.start:
        chain = make_chain(matrix, scales, block.start, 0)
        block.offer_tree(from_binary(chain.parent), int(chain.status[regraft.COST]))
    unknowns = np.bitwise_count(matrix.allowed ^ matrix.must).sum(axis=1)
    order = np.lexsort((np.random.default_rng(control.seed).random(len(unknowns)), unknowns))
    chain = make_chain(matrix.with_rows(order), scales, Topology.star(len(order)), control.seed)
    regraft.add_rows(chain, scales, control.stop)
    control.check()
    topology = from_binary(chain.parent).with_rows(np.argsort(order))
    block.offer_tree(topology, int(chain.status[regraft.COST]))


def polish(block: Block, topology: Topology, control: Control) -> Work[None]:
    """Offer the block what greedy regrafting makes of a topology."""
    scales = Scales.of(block.matrix.weights)
    chain = make_chain(block.matrix, scales, topology, control.seed)
    yield from _cool(block, [chain], scales, (0.0, 0.0), 2, control)


def _cool(
    block: Block,
    chains: list[regraft.Chain],
    scales: Scales,
    temperatures: tuple[float, float],
    sweeps: int,
    control: Control,
) -> Work[None]:
    seconds_per_visit = 1.5e-8 + 3e-9 * block.matrix.must.shape[1]
    slice_seconds = _SECONDS_PER_SLICE + 2e-6 * block.matrix.num_rows
    moves, visits = sweeps * len(chains[0].parent), int(slice_seconds / seconds_per_visit)
    run = scales, *temperatures, moves, visits, control.stop
    for chain in chains:
        chain.status[regraft.MOVES] = 0
    while any(chain.status[regraft.MOVES] < moves for chain in chains):
        control.phase = "annealing"
        done = control.in_parallel([partial(regraft.anneal, chain, *run) for chain in chains])
        best = min(chains, key=lambda chain: chain.status[regraft.BEST_COST])
        if best.status[regraft.BEST_COST] < block.cost:
            block.offer_tree(from_binary(best.best_parent), int(best.status[regraft.BEST_COST]))
        yield 2e-4 + max(done) * seconds_per_visit


def _chain_size(matrix: Matrix) -> int:
    return 4 * matrix.must.nbytes + 150 * matrix.num_rows


def make_chain(matrix: Matrix, scales: Scales, topology: Topology, seed: int) -> regraft.Chain:
    num_rows, words = matrix.must.shape
    size, forks = 2 * num_rows - 1, to_binary(topology)
    parent = np.full(size, -1)
    parent[forks] = np.arange(num_rows, size)[:, None]
    blank = np.zeros((num_rows - 1, words), np.uint64)
    chain = regraft.Chain(
        ones=np.vstack([matrix.must, blank]),
        allowed=np.vstack([matrix.allowed, blank]),
        parent=parent,
        children=np.vstack([np.full((num_rows, 2), -1), forks]),
        best_parent=parent.copy(),
        status=np.array([size - 1, 0, 0, 0]),
        random_state=np.array([seed], np.uint64),
        stack=np.zeros((size + 1, 3), np.int64),
        options=np.zeros((size, 2), np.int64),
        odds=np.zeros(size),
        live_words=np.zeros(words, np.int64),
    )
    regraft.label(chain, scales)
    chain.status[regraft.BEST_COST] = chain.status[regraft.COST]
    return chain
