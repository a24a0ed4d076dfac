"""The three ways to tally clades. Each is exact where it can be."""

from dataclasses import asdict
from typing import Any

import numpy as np

from msadh.clades.options import DEFAULT_CHAINS, SupportOptions
from msadh.clades.tally import BYTES_PER_SAMPLED_TAXON, Evidence, Keys, Tally, Trees, lay_out
from msadh.clades.ways import chains, exact, resolving, weights
from msadh.clades.ways.parameters import Parameters
from msadh.clades.ways.sites import SiteMatrix
from msadh.clades.workers import Workers
from msadh.model.instance import Instance
from msadh.thresholds import clade_sizes


def by_probability(
    instance: Instance, keys: Keys, options: SupportOptions, workers: Workers
) -> Evidence:
    sites = SiteMatrix.of(instance, blur=True)
    parameters = Parameters.estimate(sites)
    model, facts = (
        weights.probable_trees(instance, sites, parameters),
        {"model": asdict(parameters)},
    )
    if exact.is_summable(sites) and workers.has_room_for(exact.bytes_needed(sites)):
        workers.report("summing over all trees")
        tally = exact.probabilities(sites, model, keys, workers.deadline)
        return Evidence(tally, {"exact": True, **facts})
    starts = [None] * (options.chains or DEFAULT_CHAINS)
    sample = chains.sample(model, starts, keys, workers, options.sweeps)
    return Evidence(Tally.of_trees(sample.trees, keys), _describe(sample, len(starts)) | facts)


def by_ties(instance: Instance, keys: Keys, options: SupportOptions, workers: Workers) -> Evidence:
    most_listed = options.max_trees or clade_sizes.LISTED_TREES
    sites = SiteMatrix.of(instance) if len(keys) <= clade_sizes.EXACT_TIES_TAXA else None
    if sites is not None and workers.has_room_for(exact.bytes_needed(sites)):
        workers.report("counting the optimal trees")
        optimal = exact.OptimalTrees(instance, sites, workers.deadline)
        cost = instance.to_cost(optimal.units)
        facts = {"num_optimal_trees": optimal.count, "best_cost": cost, "lower_bound": cost}
        listed = optimal.first(most_listed)
        return Evidence(optimal.tally(keys), {"exact": True, **facts}, listed, optimal.bremer_units)

    count = options.chains or DEFAULT_CHAINS
    solved = resolving.optimal_starts(instance, count, options.limits, workers)
    if not solved:
        workers.stop("time limit")
        return Evidence.none(len(keys), num_samples=0)
    model, starts = weights.cheapest_trees(instance), [each.tree for each in solved]
    sample = chains.sample(model, starts, keys, workers, options.sweeps, only_cheapest=True)
    facts = {
        "best_cost": instance.to_cost(solved[0].units if sample.units is None else sample.units),
        "lower_bound": instance.to_cost(max(each.bound_units for each in solved)),
    }
    listed = _distinct(sample.trees, keys, most_listed)
    return Evidence(Tally.of_trees(sample.trees, keys), _describe(sample, count) | facts, listed)


def by_bootstrap(
    instance: Instance, keys: Keys, options: SupportOptions, workers: Workers
) -> Evidence:
    count = options.replicates or clade_sizes.REPLICATES
    workers.require(count * len(keys) * BYTES_PER_SAMPLED_TAXON, f"tallying {count:,} replicates")
    solved = resolving.bootstrap(instance, count, workers)
    trees = np.array([each.tree for each in solved], np.int32).reshape(-1, len(keys) - 1, 2)
    num_proved = sum(each.is_proved for each in solved)
    facts = {"num_samples": len(solved), "num_replicates": count, "num_proved": num_proved}
    return Evidence(Tally.of_trees(trees, keys), facts)


def _describe(sample: chains.Sample, num_chains: int) -> dict[str, Any]:
    agreement = sample.agreement
    return {
        "num_samples": len(sample.trees),
        "num_chains": num_chains,
        "sweeps": sample.sweeps,
        "chains_agree": agreement is not None and agreement.is_reached,
        "spread": agreement and round(agreement.spread, 6),
        "largest_difference": agreement and round(agreement.gap, 6),
    }


def _distinct(trees: Trees, keys: Keys, most: int) -> Trees:
    """Taken evenly from all the chains."""
    clades = np.sort(lay_out(trees, keys)[-1], axis=1)
    at = list({row.tobytes(): number for number, row in enumerate(clades)}.values())
    return trees[[at[len(at) * i // min(most, len(at))] for i in range(min(most, len(at)))]]
