"""Trees that come from solves: the starts of a sample of ties, and the bootstrap's replicates.

The bootstrap is that of Felsenstein 1985, over whole sites.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from msadh.clades.consensus import Consensus
from msadh.clades.ways.sites import site_numbers, take_columns
from msadh.clades.ways.walker import Leg, Tree
from msadh.clades.ways.weights import cheapest_trees
from msadh.clades.workers import Samplers
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.model.instance import Character, Instance
from msadh.runtime.deadline import NEVER, Deadline, OutOfTime
from msadh.thresholds import clade_sizes


class Solved(NamedTuple):
    tree: Tree
    units: int
    bound_units: int

    @property
    def is_proved(self) -> bool:
        return self.units == self.bound_units


def solve_shuffled(
    instance: Instance, options: SolveOptions, rng: np.random.Generator, deadline: Deadline
) -> Solved | None:
    """The rows' order decides between tied trees, so it is drawn afresh, as is a polytomy's."""
    if deadline.expired:
        return None
    order = rng.permutation(instance.num_taxa)
    columns = instance.taxa, instance.must, instance.allowed
    taxa, must, allowed = (tuple(column[t] for t in order.tolist()) for column in columns)
    shuffled = replace(_bare(instance), taxa=taxa, must=must, allowed=allowed)
    options = replace(options, seed=int(rng.integers(2**32)))
    result = solve_instance(shuffled, options, within=deadline)
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    if result.tree is None or deadline.expired:
        return None
    tree = Consensus.of(result.tree.topology.with_rows(np.argsort(order)))
    tree.resolve(order)
    return Solved(tree.children(), result.tree.units, result.bound_units)


def optimal_starts(
    instance: Instance, count: int, limits: SolveOptions, workers: Samplers
) -> list[Solved]:
    """Regrafts need not join all the optimal trees, so each chain gets a solve, if time allows."""
    rng, deadline = np.random.default_rng(workers.seed), workers.deadline
    solving = Deadline(deadline.remaining / 2, within=deadline)
    found: list[Solved] = []
    while len(found) < count and not workers.stopped and all(each.is_proved for each in found):
        if found and solving.elapsed / len(found) > solving.remaining:
            break
        options = replace(limits, time_limit=_limit(solving.remaining))
        if (solved := solve_shuffled(instance, options, rng, deadline)) is None:
            break
        found.append(solved)
    best = [each for each in found if each.units == min(other.units for other in found)]
    return [best[number % len(best)] for number in range(count)] if best else []


@dataclass(frozen=True)
class Replicate:
    """Draw as many sites as there are, solve, and wander among the tree's ties."""

    instance: Instance
    options: SolveOptions
    seed: Sequence[int]

    def __call__(self, deadline: Deadline) -> Solved | None:
        """None if the run's time ends first."""
        rng = np.random.default_rng(self.seed)
        try:
            drawn = resample(self.instance, rng, deadline)
            model = cheapest_trees(drawn, deadline)
            if (solved := solve_shuffled(drawn, self.options, rng, deadline)) is None:
                return None
        except OutOfTime:
            return None
        # Or else the solver's habits would count as support.
        nodes = np.arange(2 * drawn.num_taxa - 1)
        sweeps = int(np.clip(clade_sizes.SHUFFLING_MOVES // len(nodes), 2, 32))
        walk = Leg(model, solved.tree, nodes, (*self.seed, 1), 1, sweeps)
        return next((Solved(*end, solved.bound_units) for end in walk(deadline)), None)


def resample(instance: Instance, rng: np.random.Generator, deadline: Deadline = NEVER) -> Instance:
    """A site comes with all its characters. Each draw is a site of its own."""
    site_of = site_numbers(instance)
    sites = np.split(np.argsort(site_of, kind="stable"), np.cumsum(np.bincount(site_of)))[:-1]
    drawn = [sites[site].tolist() for site in rng.integers(max(len(sites), 1), size=len(sites))]
    columns = [j for site in drawn for j in site]
    must, allowed = (
        take_columns(rows, instance.num_characters, columns, deadline)
        for rows in (instance.must, instance.allowed)
    )
    characters = tuple(Character(str(at), str(j)) for at, s in enumerate(drawn) for j in s)
    weights = tuple(instance.weights[j] for j in columns)
    return Instance(instance.taxa, characters, must, allowed, weights, instance.scale)


def bootstrap(instance: Instance, count: int, workers: Samplers) -> list[Solved]:
    """The replicates that ended in time. Each gets an equal share of the time that is left."""
    instance, gigabytes = _bare(instance), workers.gigabytes / min(workers.count, count)

    def replicates() -> Iterator[Replicate]:
        for number in range(count):
            # One turn is spare, for resampling and wandering.
            turns = math.ceil((count - number) / workers.count) + 1
            seconds = _limit(workers.deadline.remaining / turns)
            options = SolveOptions(time_limit=seconds, threads=1, memory_limit=gigabytes)
            yield Replicate(instance, options, (workers.seed, number))

    found: dict[int, Solved] = {}
    workers.report(f"0 of {count:,} replicates")
    for number, solved in workers.run(replicates()):
        if solved is not None:
            found[number] = solved
        workers.report(f"{len(found):,} of {count:,} replicates")
    return [found[number] for number in sorted(found)]


def _bare(whole: Instance) -> Instance:
    """Without what the reader attached, which would neither follow the rows nor travel light."""
    return Instance(
        whole.taxa, whole.characters, whole.must, whole.allowed, whole.weights, whole.scale
    )


def _limit(seconds: float) -> float | None:
    return None if math.isinf(seconds) else seconds
