"""Run several Markov chains on trees, until they agree on the clades."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from msadh.clades.kernels.forks import Model
from msadh.clades.options import DEFAULT_CHAINS
from msadh.clades.tally import BYTES_PER_SAMPLED_TAXON, Keys, Trees
from msadh.clades.ways.agreement import Agreement
from msadh.clades.ways.walker import Leg, Start, Tree
from msadh.clades.workers import Samplers
from msadh.thresholds import clade_sizes

_BURN_IN = 0.25
# Tallying and building the tree take about as long as this many sweeps of one chain.
_RESERVE = 6.0
_TICK = 1e-9


@dataclass
class _Trace:
    """Where a chain stands, and the trees that it has kept, with their costs, by sweep."""

    tree: Tree
    nodes: NDArray[np.int64]
    sweeps: int = 0
    kept: dict[int, tuple[Tree, int]] = field(default_factory=dict)

    def extend(self, found: list[tuple[Tree, int]], stride: int) -> None:
        for self.tree, units in found:
            self.sweeps += stride
            self.kept[self.sweeps] = self.tree, units
        late = (sweep for sweep in self.kept if sweep > _BURN_IN * self.sweeps)
        self.kept = {at: self.kept[at] for at in late if (self.sweeps - at) % stride == 0}


class ChainSample(NamedTuple):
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
    workers: Samplers,
    sweeps: int | None = None,
    only_cheapest: bool = False,
) -> ChainSample:
    """One chain for each start. The seed alone decides the trees, whoever runs the chains."""
    num_taxa, num_nodes = len(taxon_keys), 2 * len(taxon_keys) - 1
    least = max(clade_sizes.LEAST_SWEEPS, clade_sizes.LEAST_MOVES // num_nodes)
    shortest = clade_sizes.SHORTEST_RUN
    most = sweeps or min(8 * least, max(clade_sizes.MOST_MOVES // num_nodes, shortest))
    leaves = min(clade_sizes.MOST_SAMPLED_TAXA, workers.gigabytes * 5e8 / BYTES_PER_SAMPLED_TAXON)
    room = int(np.clip(leaves / num_taxa / len(starts), shortest, clade_sizes.MOST_SAMPLES))
    state_bytes = 3 * (model.rows.nbytes + model.calls.nbytes)
    state_bytes += num_nodes * (len(model.prices) // 8 + 128)
    kept_bytes = len(starts) * room * num_taxa * BYTES_PER_SAMPLED_TAXON
    workers.require(min(workers.count, len(starts)) * state_bytes + kept_bytes, "sampling")

    workers.report(f"building {len(starts)} starting trees")
    tasks = [Start(model, tree, (workers.seed, number)) for number, tree in enumerate(starts)]
    started = dict(workers.run(tasks))
    traces = [_Trace(*start) for number in sorted(started) if (start := started[number])]
    done, stride, phase, agreement = 0, 1, "", None
    per_sweep, rounds = _TICK, -(-len(starts) // workers.count)
    while done < most and not workers.stopped:
        workers.report(f"{len(starts)} chains, {done:,} sweeps each{phase}")
        # Short legs at first, so that an early stop finds all chains under way.
        goal = min(most, done + max(4, 2 * done if 3 * done <= least else done // 3))
        while goal * (1 - _BURN_IN) > stride * room:
            stride *= 2
        count = -(-(goal - done) // stride)
        # Ending by themselves, the chains are equally long, and leave time to build the tree.
        affordable = (workers.deadline.remaining / per_sweep - _RESERVE / rounds) / stride
        is_last = affordable < count
        count, began = int(max(affordable, 0)) if is_last else count, workers.deadline.elapsed
        legs = [
            Leg(model, trace.tree, trace.nodes, (workers.seed, number, done + 1), count, stride)
            for number, trace in enumerate(traces)
        ]
        for number, found in workers.run(legs):
            traces[number].extend(found, stride)
        done += count * stride
        per_sweep = (workers.deadline.elapsed - began) / max(count * stride, 1) + _TICK
        if is_last:
            workers.stop("time limit")
        if only_cheapest:
            _drop_dearer(traces)
        if sweeps is None and least <= done < most:
            agreement = _compare(traces, taxon_keys)
            if agreement and agreement.is_reached:
                break
            phase = f", which differ by {agreement.spread:.3f}" if agreement else ""
    else:
        agreement = _compare(traces, taxon_keys)
    traces = _under_way(traces, len(starts), min(most, clade_sizes.SETTLING_SWEEPS))
    kept = [each for trace in traces for each in trace.kept.values()]
    trees = np.array([tree for tree, _ in kept], np.int32).reshape(-1, num_taxa - 1, 2)
    units = min((units for _, units in kept), default=None)
    return ChainSample(trees, units, min((t.sweeps for t in traces), default=0), agreement)


def _under_way(traces: list[_Trace], num_chains: int, least_sweeps: int) -> list[_Trace]:
    """A chain that has hardly moved only repeats its start, and too few chains agree by luck."""
    settled = [trace for trace in traces if trace.sweeps >= least_sweeps]
    return settled if len(settled) >= min(num_chains, DEFAULT_CHAINS) else []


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
    if len(traces) < 2 or any(len(t.kept) < clade_sizes.SHORTEST_RUN // 2 for t in traces):
        return None
    return Agreement.of([np.array([t for t, _ in tr.kept.values()]) for tr in traces], taxon_keys)
