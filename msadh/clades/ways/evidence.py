"""The three ways to tally clades. Each is exact where it can be."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from msadh.clades.options import DEFAULT_CHAINS, SupportOptions
from msadh.clades.tally import (
    BYTES_PER_SAMPLED_TAXON,
    CladeTally,
    Evidence,
    Keys,
    Trees,
    evenly,
    lay_out,
)
from msadh.clades.ways import chains, exact, resolving, weights, wrong_calls
from msadh.clades.ways.parameters import Parameters
from msadh.clades.ways.sites import SiteMatrix
from msadh.clades.workers import Samplers
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.thresholds import clade_sizes

# After a stop, the doubtful calls may take this share of the time that the run has had.
_REVIEW_SHARE = 0.03


def by_probability(
    instance: Instance, keys: Keys, options: SupportOptions, workers: Samplers
) -> Evidence:
    sites = SiteMatrix.of(instance, blur=True, deadline=workers.deadline)
    parameters, rate, seed = Parameters.estimate(sites), options.error_rate, workers.seed
    model = weights.probable_trees(instance, sites, parameters)
    if rate != 0:
        workers.report("looking for wrong calls")
        parameters = wrong_calls.estimate(model, sites, parameters, rate, seed, workers.deadline)
        model = weights.probable_trees(instance, sites, parameters)
    facts = {"model": asdict(parameters), "error_rate_estimated": rate is None, "num_corrected": 0}
    is_summable = exact.is_summable(sites) and workers.has_room_for(exact.bytes_needed(sites))
    if is_summable and not parameters.error_rate:
        workers.report("summing over all trees")
        probable = exact.ProbableTrees(sites, model, workers.deadline)
        trees = exact.draw(probable, max(_most_listed(options), clade_sizes.DRAWN_TREES), seed)
        listed = evenly(trees, _most_listed(options))
        return Evidence(probable.tally(keys), {"exact": True, **facts}, listed, sampled=trees)
    starts = [None] * (options.chains or DEFAULT_CHAINS)
    sample = chains.sample(model, starts, keys, workers, options.sweeps)
    workers.report("listing the doubtful calls" if parameters.error_rate else "tallying the clades")
    grace = Deadline(max(workers.deadline.remaining, _REVIEW_SHARE * workers.deadline.elapsed))
    doubtful, corrected = wrong_calls.review(instance, sites, model, sample.trees, seed, grace)
    facts["num_corrected"] = sum(call.corrected for call in doubtful)
    evidence = _of_trees(sample.trees, keys, options, _describe(sample, len(starts)) | facts)
    return replace(evidence, doubtful=doubtful, corrected=corrected)


def by_ties(instance: Instance, keys: Keys, options: SupportOptions, workers: Samplers) -> Evidence:
    most_listed = _most_listed(options)
    sites = SiteMatrix.of(instance) if len(keys) <= clade_sizes.EXACT_TIES_TAXA else None
    if sites is not None and workers.has_room_for(exact.bytes_needed(sites)):
        workers.report("counting the optimal trees")
        optimal = exact.OptimalTrees(instance, sites, workers.deadline)
        cost = instance.to_cost(optimal.units)
        facts = {"num_optimal_trees": optimal.count, "best_cost": cost, "lower_bound": cost}
        listed, facts = optimal.first(most_listed), {"exact": True, **facts}
        trees = exact.draw(optimal, clade_sizes.DRAWN_TREES, workers.seed)
        return Evidence(optimal.tally(keys), facts, listed, optimal.bremer_units, trees)

    count = options.chains or DEFAULT_CHAINS
    solved = resolving.optimal_starts(instance, count, options.limits, workers)
    if not solved:
        workers.stop("time limit")
        return Evidence.none(len(keys), num_samples=0)
    model, starts = (
        weights.cheapest_trees(instance, workers.deadline),
        [each.tree for each in solved],
    )
    sample = chains.sample(model, starts, keys, workers, options.sweeps, only_cheapest=True)
    facts = {
        "best_cost": instance.to_cost(solved[0].units if sample.units is None else sample.units),
        "lower_bound": instance.to_cost(max(each.bound_units for each in solved)),
    }
    evidence = _of_trees(sample.trees, keys, options, _describe(sample, count) | facts)
    return replace(evidence, trees=evenly(_distinct(sample.trees, keys), most_listed))


def by_bootstrap(
    instance: Instance, keys: Keys, options: SupportOptions, workers: Samplers
) -> Evidence:
    count = options.replicates or clade_sizes.REPLICATES
    workers.require(count * len(keys) * BYTES_PER_SAMPLED_TAXON, f"tallying {count:,} replicates")
    solved = resolving.bootstrap(instance, count, workers)
    trees = np.array([each.tree for each in solved], np.int32).reshape(-1, len(keys) - 1, 2)
    num_proved = sum(each.is_proved for each in solved)
    facts = {"num_samples": len(solved), "num_replicates": count, "num_proved": num_proved}
    return _of_trees(trees, keys, options, facts)


def _most_listed(options: SupportOptions) -> int:
    return options.max_trees or clade_sizes.LISTED_TREES


def _of_trees(trees: Trees, keys: Keys, options: SupportOptions, facts: dict[str, Any]) -> Evidence:
    listed = evenly(trees, _most_listed(options))
    return Evidence(CladeTally.of_trees(trees, keys), facts, listed, sampled=trees)


def _describe(sample: chains.ChainSample, num_chains: int) -> dict[str, Any]:
    agreement = sample.agreement
    return {
        "num_samples": len(sample.trees),
        "num_chains": num_chains,
        "sweeps": sample.sweeps,
        "chains_agree": agreement is not None and agreement.is_reached,
        "spread": agreement and round(agreement.spread, 6),
        "largest_difference": agreement and round(agreement.gap, 6),
    }


def _distinct(trees: Trees, keys: Keys) -> Trees:
    clades = np.sort(lay_out(trees, keys)[-1], axis=1)
    return trees[list({row.tobytes(): number for number, row in enumerate(clades)}.values())]
