"""Clade support: exact values against every tree listed, and samples against exact values."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import Any
from unittest import mock

import numpy as np

from msadh.clades.choosing import LIKELY
from msadh.clades.dispatch import assess
from msadh.clades.options import WAYS, SupportOptions
from msadh.clades.result import Support
from msadh.generators import variations
from msadh.generators.lineage import lineage
from msadh.generators.simulated import random_tree
from msadh.methods.options import SolveOptions
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree
from msadh.thresholds import clade_sizes
from msadh_oracles import clade_support

from ..cases import hard_matrices, large_matrices
from ..cases.kinds import rng_for
from ..cases.weights import weighted
from ..checks import truth
from ..checks.property import Violation, expect, given_that, holds
from ..outputs import supported_tree
from ..outputs.supported_tree import clades_in, names_of

_MOST_LISTED_TAXA, _MOST_SAMPLED_TAXA = 7, 10
# Chance shrinks with the longer run, and a bias does not.
_SWEEPS, _SAMPLING_ERROR = (400, 3000), 0.04


def _draw_sites(rng: Random, most_taxa: int = _MOST_LISTED_TAXA) -> Instance:
    """Few sites or several words of them, lost by whole clades, and at times ambiguous."""
    size = rng.randint(3, most_taxa), rng.choice([2, 5, 12, 70]), rng.choice([1, 2, 5])
    instance = lineage(rng, *size, rng.uniform(0.2, 0.8), rng.choice([0, 0.1, 0.4])).instance
    masks = [0] * instance.num_taxa
    for site in _site_masks(instance) if rng.random() < 0.5 else ():
        edit = rng.randrange(instance.num_characters)
        masks = [m | site * (row >> edit & 1) for m, row in zip(masks, instance.must, strict=True)]
    instance = variations.hide(instance, masks)
    if rng.random() < 0.2:
        instance = variations.with_unknowns(rng, instance, 1 / 16)
    return weighted(rng, instance) if rng.random() < 0.5 else instance


def _site_masks(instance: Instance) -> list[int]:
    masks: dict[str, int] = {}
    for j, character in enumerate(instance.characters):
        masks[character.site] = masks.get(character.site, 0) | 1 << j
    return list(masks.values())


def _run(instance: Instance, **options: Any) -> Support:
    limits = SolveOptions(threads=1, seed=rng_for(instance).randrange(100))
    return assess(instance, SupportOptions(limits=limits, **options))


def _sampled(instance: Instance, **options: Any) -> Support:
    with mock.patch.multiple(clade_sizes, EXACT_SUM_WORK=0, EXACT_TIES_TAXA=0):
        return _run(instance, **options)


def _all_support(result: Support) -> dict[int, float]:
    instance = result.instance
    sets = (taxa for taxa in range(1, (1 << instance.num_taxa) - 1) if taxa & taxa - 1)
    return {taxa: result.of(names_of(instance, taxa)) for taxa in sets}


def _prices(instance: Instance, model: Mapping[str, float]) -> clade_support.Prices:
    """The documented model, with the parameters that the result reports."""
    rows, sites, gains = _rows(instance), [], [0.0] * instance.num_characters
    for site in _site_masks(instance):
        is_plain = all(not ones & site or (most & site).bit_count() == 1 for ones, most in rows)
        sites += [site] if is_plain else [1 << j for j in bits.members(site)]
        for j in bits.members(site):
            weight = instance.weights[j] / instance.scale
            even = math.log(max(site.bit_count(), 2))
            gains[j] = model["edit_price"] + (even if instance.is_unit_weight else weight)
    missed_by = {tuple(bool(most & s and not ones & s) for ones, most in rows): s for s in sites}
    others = model["unedited_price"], model["silencing"], model["dropout"]
    return clade_support.Prices(gains, sites, list(missed_by.values()), *others)


def _rows(instance: Instance) -> list[tuple[int, int]]:
    return list(zip(instance.must, instance.allowed, strict=True))


def _blurred(instance: Instance) -> Instance:
    """An entry that allows some edits and has none counts as missing, unless its site is split."""
    allowed = list(instance.allowed)
    for site in _site_masks(instance):
        rows = _rows(instance)
        if all(not ones & site or (most & site).bit_count() == 1 for ones, most in rows):
            for taxon, (ones, most) in enumerate(rows):
                allowed[taxon] |= site * bool(most & site and not ones & site)
    return replace(instance, allowed=tuple(allowed))


def _expect_as_listed(
    result: Support, chances: Mapping[clade_support.Tree, float], slack: float
) -> None:
    expect(result.is_exact, "a matrix this small is not exact")
    shares = clade_support.shares(chances)
    for clade, share in _all_support(result).items():
        expect(abs(share - shares[clade]) <= slack, f"{clade:b} has {share}, not {shares[clade]}")
    sisters = [clade_support.sisters(chances, taxon) for taxon in range(result.instance.num_taxa)]
    supported_tree.expect_cells(result, sisters, slack + 1e-5)


@holds("support.probability", (_draw_sites, hard_matrices.small), oracle=True, dear=True)
def exact_probabilities_are_those_of_all_trees(instance: Instance) -> None:
    given_that(2 <= instance.num_taxa <= _MOST_LISTED_TAXA)
    result, blurred = _run(instance), _blurred(instance)
    chances = clade_support.probabilities(_rows(blurred), _prices(blurred, result.details["model"]))
    # Prices in the millions leave a double fewer digits for the rest.
    _expect_as_listed(result, chances, 1e-8 + 1e-14 * sum(instance.weights) / instance.scale)


@holds("support.ties", (_draw_sites, hard_matrices.small), oracle=True, dear=True)
def exact_ties_are_the_cheapest_of_all_trees(instance: Instance) -> None:
    given_that(2 <= instance.num_taxa <= _MOST_LISTED_TAXA)
    most = rng_for(instance).choice([1, 4, 200])
    result = _run(instance, by="ties", max_trees=most)
    costs = clade_support.costs(_rows(instance), instance.weights)
    least = int(min(costs.values()))
    optimal = [tree for tree, cost in costs.items() if cost == least]
    found = result.num_optimal_trees, result.details["best_cost"]
    expect(found == (len(optimal), instance.to_cost(least)), f"{found}, not {len(optimal), least}")
    _expect_as_listed(result, dict.fromkeys(optimal, 1 / len(optimal)), 1e-9)
    for row in result.table("clades"):
        clade = bits.from_members(map(instance.taxa.index, row["taxa"]))
        without = int(min(cost for tree, cost in costs.items() if clade not in dict(tree)))
        expect(row["bremer"] == instance.to_cost(without - least), f"{row}: {without} without it")
    listed = {clades_in(instance, tree) for tree in result.trees}
    expect(len(listed) == len(result.trees) == min(most, len(optimal)), f"{len(listed)} are listed")
    forks = {frozenset(child for child, up in tree if up and child & child - 1) for tree in optimal}
    expect(listed <= forks, "a listed tree is not optimal")


def _draw_more(rng: Random) -> Instance:
    return _draw_sites(rng, _MOST_SAMPLED_TAXA)


@holds("support.sampler", (_draw_more, hard_matrices.draw_few), oracle=True, dear=True)
def sampled_probabilities_approach_the_exact(instance: Instance) -> None:
    given_that(3 <= instance.num_taxa <= _MOST_SAMPLED_TAXA)
    # Heavy weights and wide matrices make peaks that no chain crosses; it then warns, if it can.
    given_that(0 < instance.num_characters <= 40 and max(instance.weights) <= 4 * instance.scale)
    exact = _all_support(_run(instance))
    for sweeps in _SWEEPS:
        result = _sampled(instance, sweeps=sweeps)
        error = max(abs(share - exact[clade]) for clade, share in _all_support(result).items())
        if error <= _SAMPLING_ERROR:
            return
    # Chains that differ this much among themselves show slow mixing, and not a bias.
    given_that(error > 2 * result.details["largest_difference"])
    raise Violation(f"after {sweeps} sweeps a clade is {error:.3f} off in all the chains")


@holds("support.sampled-ties", (_draw_more, hard_matrices.draw_few), oracle=True, dear=True)
def sampled_ties_are_optimal(instance: Instance) -> None:
    given_that(3 <= instance.num_taxa <= _MOST_SAMPLED_TAXA)
    result, best = _sampled(instance, by="ties", sweeps=40, max_trees=20), truth.optimum(instance)
    expect(not result.is_exact and result.num_optimal_trees is None, "a sample passes for exact")
    expect(all(row["bremer"] is None for row in result.table("clades")), "it has Bremer support")
    expect(len(set(result.trees)) == len(result.trees) > 0, "the trees are not distinct")
    for tree in result.trees:
        units = parse_tree(tree, instance).units(instance)
        expect(units == best, f"a sampled tree costs {units}, not {best}")
    exact = _all_support(_run(instance, by="ties"))
    for clade, share in _all_support(result).items():
        expect(exact[clade] not in (0, 1) or share == exact[clade], f"{clade:b} has {share}")


@holds("support.resampling", _draw_sites)
def a_replicate_has_whole_sites(instance: Instance) -> None:
    from msadh.clades.ways.resolving import resample

    def sites(matrix: Instance) -> Counter[object]:
        chosen = (matrix.select(characters=bits.members(site)) for site in _site_masks(matrix))
        return Counter((site.must, site.allowed, site.weights) for site in chosen)

    drawn = resample(instance, np.random.default_rng(rng_for(instance).randrange(100)))
    ours, theirs = sites(drawn), sites(instance)
    expect(ours.total() == theirs.total(), f"{theirs.total()} sites became {ours.total()}")
    expect(ours.keys() <= theirs.keys() and drawn.taxa == instance.taxa, "a site is not the same")


def _draw_any(rng: Random) -> Instance:
    if rng.random() < 0.1:
        return large_matrices.lineage(rng, large_matrices.num_taxa(rng, 150))
    return rng.choice([_draw_more, hard_matrices.draw_few])(rng)


@holds("support.outputs", (_draw_any, hard_matrices.small), dear=True, may_weaken=True)
def the_tree_is_the_one_asked_for(instance: Instance) -> None:
    given_that(2 <= instance.num_taxa <= 150)
    rng, is_small = rng_for(instance), instance.num_taxa <= _MOST_SAMPLED_TAXA
    by = rng.choice(WAYS) if is_small else WAYS[0]
    options: dict[str, Any] = {"replicates": 5} if by == "bootstrap" else {"sweeps": 12}
    least, is_binary = rng.choice([0, 0, 0.3, 0.6, 1]), rng.random() < 0.3
    parents, leaves = random_tree(rng, instance.num_taxa)
    given = Topology.of(parents, leaves) if rng.random() < 0.3 else None
    options |= {"by": by, "min_support": least, "tree": given}
    result = _run(instance, **options)
    supported_tree.expect_outputs_agree(result)
    clades = clades_in(instance, result.newick)
    if given is not None:
        proper = supported_tree.clades_of(given)
        kept = {taxa for taxa in proper if result.of(names_of(instance, taxa)) >= least}
        expect(clades == kept, "the clades are not those of the given tree")
    elif is_small:
        support = _all_support(result)
        likely = frozenset(clade for clade in clades if support[clade] >= LIKELY)
        supported_tree.expect_greedy(likely, support, max(least, LIKELY))
        expect(all(support[clade] >= least for clade in clades), "a clade has too little support")
    if is_binary:
        resolved = _run(instance, binary=True, **options)
        supported_tree.expect_outputs_agree(resolved)
        more = clades_in(instance, resolved.newick)
        expect(more >= clades and len(more) == instance.num_taxa - 2, "that does not resolve it")
