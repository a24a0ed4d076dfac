"""The one way in: check the options, tally the clades, and make a tree of them."""

from dataclasses import replace
from functools import partial

from msadh.clades.choosing import choose
from msadh.clades.options import SupportOptions
from msadh.clades.result import Support
from msadh.clades.tally import Evidence, Keys, keys_of
from msadh.clades.ways.sites import reading_bytes
from msadh.clades.workers import Samplers
from msadh.model.instance import Instance
from msadh.runtime import compiler
from msadh.runtime.deadline import Deadline
from msadh.runtime.stops import STOPS, despite_interrupt, stop_reason
from msadh.thresholds import search_sizes


def assess(instance: Instance, options: SupportOptions, within: Deadline | None = None) -> Support:
    """A time limit or Ctrl-C gives the support that the trees seen by then do. So does `within`.

    Raises
    ------
    InputError
        The options make no sense.
    RefusedError
        The matrix does not fit the memory limit.
    """
    clock = Deadline()
    options.check(instance)
    with Samplers(options, within) as workers:
        keys = keys_of(instance, workers.seed)
        workers.require(reading_bytes(instance), "a matrix of this size")
        try:
            evidence = _gather(instance, keys, options, workers)
        except STOPS as stop:
            workers.stop(stop_reason(stop))
            evidence = Evidence.none(instance.num_taxa, num_samples=0)
        workers.report("building the consensus")
    result = despite_interrupt(partial(_conclude, instance, options, evidence, keys))
    return replace(result, seconds=clock.elapsed, stopped=workers.stopped)


def _gather(instance: Instance, keys: Keys, options: SupportOptions, workers: Samplers) -> Evidence:
    if instance.num_taxa < 2:
        cost = instance.to_cost(instance.units_of(instance.present))
        ties = {"num_optimal_trees": 1, "best_cost": cost, "lower_bound": cost}
        return Evidence.none(instance.num_taxa, exact=True, **ties if options.by == "ties" else {})
    packages = ["msadh.clades.kernels"]
    if options.by == "bootstrap" and instance.num_taxa > search_sizes.PLAIN_ROWS:
        # A replicate's share of the time is too short to compile the engine in.
        packages.append("msadh.engine.kernels")
    for package in packages:
        for _ in compiler.compiling(package):
            workers.report(compiler.PHASE)
            workers.deadline.check()
    from msadh.clades.ways import evidence

    return getattr(evidence, f"by_{options.by}")(instance, keys, options, workers)


def _conclude(
    instance: Instance, options: SupportOptions, evidence: Evidence, keys: Keys
) -> Support:
    consensus = choose(instance, options, evidence, keys)
    support = consensus.support(evidence.tally, keys)
    transfer = consensus.transfer(evidence.sampled, support)
    tree = consensus.to_phylogeny(instance, support=support, transfer=transfer)
    return Support(instance, options.by, tree.labelled(options.label), evidence, consensus, keys)
