"""Run several Markov chains on trees, until they agree on the clades."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msadh.clades.kernels import counting, walk
from msadh.clades.kernels.forks import Model
from msadh.clades.kernels.places import TOP, Chain
from msadh.clades.tally import BYTES_PER_SAMPLED_TAXON, Keys, Trees
from msadh.clades.ways.agreement import Agreement
from msadh.clades.workers import Workers
from msadh.runtime.deadline import Deadline
from msadh.thresholds import clade_sizes

Tree = NDArray[np.int32]
"""One of `Trees`."""

_BURN_IN = 0.25
# Annealing starts at this share of the prices.
_HOTTEST = 0.1
# ln of the odds at which a move enters a fork that promises as much as all that it has seen.
_BREADTH = -1.0


@dataclass(frozen=True)
class Leg:
    """A stretch of one chain. It keeps a tree every `stride` sweeps, and gives each with its cost.

    With no tree to start from, it adds the taxa in random order, and anneals if they are few.
    """

    model: Model
    start: Tree | None
    seed: Sequence[int]
    count: int
    stride: int

    def __call__(self, deadline: Deadline) -> list[tuple[Tree, int]]:
        # Dask may hand over read-only arrays, which kernels refuse.
        model, rng = deepcopy(self.model), np.random.default_rng(self.seed)
        num_taxa, chain = len(model.rows), _new_chain(model, rng)
        forks = np.arange(0 if self.start is None else num_taxa - 1)
        if self.start is not None:
            chain.children[num_taxa:] = self.start
            counting.order_forks(self.start.copy(), forks)
        walk.label(model, chain, forks[::-1].copy())
        if self.start is None:
            order = rng.permutation(num_taxa)
            chain.status[TOP], chain.parent[order[1:]] = (
                order[0],
                num_taxa + np.arange(num_taxa - 1),
            )
            if not _move(model, chain, order[1:], deadline):
                return []
            _anneal(model, chain, deadline)
        kept: list[tuple[Tree, int]] = []
        sweeps = np.tile(np.arange(2 * num_taxa - 1), self.stride)
        while len(kept) < self.count and _move(model, chain, sweeps, deadline):
            kept.append((chain.children[num_taxa:].astype(np.int32), walk.units(model, chain)))
        return kept


def _anneal(model: Model, chain: Chain, deadline: Deadline) -> None:
    """Many sites make steep peaks, and a chain that starts on a low one may never leave it."""
    nodes = np.arange(len(chain.parent))
    sweeps = clade_sizes.ANNEALING_MOVES // len(nodes)
    for share in np.geomspace(_HOTTEST, 1, sweeps) if sweeps >= clade_sizes.LEAST_SWEEPS else ():
        prices = {name: getattr(model, name) * share for name in ("prices", "silence", "rate")}
        _move(model._replace(**prices), chain, nodes, deadline)


def _move(model: Model, chain: Chain, nodes: np.ndarray, deadline: Deadline) -> bool:
    step = clade_sizes.MOVES_AT_ONCE
    for start in range(0, len(nodes), step):
        if deadline.expired:
            return False
        walk.move(model, chain, nodes[start : start + step], _BREADTH, clade_sizes.PATIENCE)
    return True


def _new_chain(model: Model, rng: np.random.Generator) -> Chain:
    num_nodes, words = 2 * len(model.rows) - 1, -(-len(model.prices) // 64)
    states = np.zeros((num_nodes, *model.rows.shape[1:]), np.uint64)
    states[: len(model.rows)] = model.rows
    return Chain(
        states=states,
        counts=np.zeros((num_nodes, 3), np.int64),
        seen=np.zeros((num_nodes, words), np.uint64),
        parent=np.full(num_nodes, -1),
        children=np.full((num_nodes, 2), -1),
        stamps=np.zeros(num_nodes, np.int64),
        status=np.zeros(2, np.int64),
        random_state=rng.integers(1, 2**64, 1, np.uint64),
        stack=np.zeros(num_nodes, np.int64),
        pending=np.zeros((num_nodes, 3)),
        grown=np.zeros((num_nodes, 3), np.int64),
        own_characters=np.zeros(words, np.uint64),
        own_prices=np.zeros(len(model.first)),
    )


@dataclass
class _Trace:
    """Where a chain stands, and the trees that it has kept, with their costs, by sweep."""

    tree: Tree | None
    sweeps: int = 0
    kept: dict[int, tuple[Tree, int]] = field(default_factory=dict)

    def extend(self, found: list[tuple[Tree, int]], stride: int) -> None:
        for self.tree, units in found:
            self.sweeps += stride
            self.kept[self.sweeps] = self.tree, units
        late = (sweep for sweep in self.kept if sweep > _BURN_IN * self.sweeps)
        self.kept = {at: self.kept[at] for at in late if (self.sweeps - at) % stride == 0}


class Sample(NamedTuple):
    trees: Trees
    units: int | None
    """The least cost among them."""
    sweeps: int
    agreement: Agreement | None
    """None if the chains were too short to compare."""


def sample(
    model: Model,
    starts: Sequence[Tree | None],
    taxon_keys: Keys,
    workers: Workers,
    sweeps: int | None = None,
    only_cheapest: bool = False,
) -> Sample:
    """One chain for each start. The seed alone decides the trees, whoever runs the chains."""
    num_taxa, num_nodes = len(taxon_keys), 2 * len(taxon_keys) - 1
    least = max(clade_sizes.LEAST_SWEEPS, clade_sizes.LEAST_MOVES // num_nodes)
    most = sweeps or min(8 * least, max(clade_sizes.MOST_MOVES // num_nodes, 16))
    leaves = min(clade_sizes.MOST_SAMPLED_TAXA, workers.gigabytes * 5e8 / BYTES_PER_SAMPLED_TAXON)
    room = int(np.clip(leaves / num_taxa / len(starts), 16, clade_sizes.MOST_SAMPLES))
    state_bytes = 2 * model.rows.nbytes + num_nodes * (len(model.prices) // 8 + 128)
    kept_bytes = len(starts) * room * num_taxa * BYTES_PER_SAMPLED_TAXON
    workers.require(min(workers.count, len(starts)) * state_bytes + kept_bytes, "sampling")

    traces = [_Trace(start) for start in starts]
    done, stride, phase, agreement = 0, 1, "", None
    while done < most and not workers.stopped:
        workers.report(f"{len(starts)} chains, {done:,} sweeps each{phase}")
        # Short legs at first, so that an early stop finds all chains under way.
        goal = min(most, done + max(4, 2 * done if 3 * done <= least else done // 3))
        while goal * (1 - _BURN_IN) > stride * room:
            stride *= 2
        count = -(-(goal - done) // stride)
        legs = [
            Leg(model, trace.tree, (workers.seed, number, done), count, stride)
            for number, trace in enumerate(traces)
        ]
        for number, found in workers.run(legs):
            traces[number].extend(found, stride)
        done += count * stride
        if only_cheapest:
            _drop_dearer(traces)
        if sweeps is None and least <= done < most:
            agreement = _compare(traces, taxon_keys)
            if agreement and agreement.is_reached:
                break
            phase = f", which differ by {agreement.spread:.3f}" if agreement else ""
    else:
        agreement = _compare(traces, taxon_keys)
    kept = [each for trace in traces for each in trace.kept.values()]
    trees = np.array([tree for tree, _ in kept], np.int32).reshape(-1, num_taxa - 1, 2)
    units = min((units for _, units in kept), default=None)
    return Sample(trees, units, min(trace.sweeps for trace in traces), agreement)


def _drop_dearer(traces: list[_Trace]) -> None:
    """A start that was not optimal may lead to a cheaper tree. All chains then go on from there."""
    kept = [each for trace in traces for each in trace.kept.values()]
    best, least = min(kept, key=lambda each: each[1], default=(None, 0))
    for trace in traces:
        trace.kept = {at: each for at, each in trace.kept.items() if each[1] == least}
        if not trace.kept and best is not None:
            trace.tree = best


def _compare(traces: list[_Trace], taxon_keys: Keys) -> Agreement | None:
    # A few trees can agree by never having moved.
    if any(len(trace.kept) < 8 for trace in traces):
        return None
    return Agreement.of([np.array([t for t, _ in tr.kept.values()]) for tr in traces], taxon_keys)
