"""Clade support: exact values against every tree listed, and samples against exact values."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from random import Random
from typing import Any

import numpy as np

from msadh.clades.choosing import LIKELY
from msadh.clades.options import WAYS
from msadh.clades.result import Support
from msadh.generators.simulated import random_tree
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree
from msadh_oracles import clade_support

from ..cases import hard_matrices, large_matrices, lineages
from ..cases.kinds import rng_for
from ..cases.lineages import site_masks
from ..checks import truth
from ..checks.clade_model import all_support, blur, prices_of, rows_of, run, sampled
from ..checks.property import Violation, expect, given_that, holds
from ..outputs import supported_tree
from ..outputs.supported_tree import clades_in, names_of

_MOST_LISTED_TAXA, _MOST_SAMPLED_TAXA = 7, 10
# Chance shrinks with the longer run, and a bias does not.
_SWEEPS, _SAMPLING_ERROR = (400, 3000), 0.04
_DRAWING_ERROR = 0.06


def _draw_sites(rng: Random) -> Instance:
    return lineages.draw(rng, _MOST_LISTED_TAXA)


def _expect_as_listed(
    result: Support, chances: Mapping[clade_support.Tree, float], slack: float
) -> None:
    expect(result.is_exact, "a matrix this small is not exact")
    shares = clade_support.shares(chances)
    for clade, share in all_support(result).items():
        expect(abs(share - shares[clade]) <= slack, f"{clade:b} has {share}, not {shares[clade]}")
    sisters = [clade_support.sisters(chances, taxon) for taxon in range(result.instance.num_taxa)]
    supported_tree.expect_cells(result, sisters, slack + 1e-5)
    likely = {tree: chance for tree, chance in chances.items() if chance > 1e-7}
    for clade, row in _clade_rows(result):
        wanted = clade_support.transfer(likely, clade)
        expect(abs(row["transfer"] - wanted) <= _DRAWING_ERROR, f"{row} should have {wanted}")
    if result.by == "probability":
        drawn = clade_support.shares(_listed(result))
        error = max(abs(drawn[clade] - share) for clade, share in list(shares.items()))
        expect(error * math.sqrt(len(result.trees)) <= 3, f"the drawn trees are {error} off")


def _clade_rows(result: Support) -> Iterator[tuple[int, dict[str, Any]]]:
    for row in result.table("clades"):
        yield bits.from_members(map(result.instance.taxa.index, row["taxa"])), row


def _listed(result: Support) -> dict[clade_support.Tree, float]:
    """Each listed tree's share. The edges' upper ends are left at 0."""
    instance, times = result.instance, Counter(result.trees)
    trivial = [(1 << instance.num_taxa) - 1, *(1 << t for t in range(instance.num_taxa))]
    shares: dict[clade_support.Tree, float] = defaultdict(float)
    for newick, count in times.items():
        edges = tuple((clade, 0) for clade in [*trivial, *sorted(clades_in(instance, newick))])
        shares[edges] += count / times.total()
    return shares


@holds("support.probability", (_draw_sites, hard_matrices.small), oracle=True, dear=True)
def exact_probabilities_are_those_of_all_trees(instance: Instance) -> None:
    given_that(2 <= instance.num_taxa <= _MOST_LISTED_TAXA)
    result, blurred = run(instance, error_rate=0), blur(instance)
    chances = clade_support.probabilities(
        rows_of(blurred), prices_of(blurred, result.details["model"])
    )
    # Prices in the millions leave a double fewer digits for the rest.
    _expect_as_listed(result, chances, 1e-8 + 1e-14 * sum(instance.weights) / instance.scale)


@holds("support.ties", (_draw_sites, hard_matrices.small), oracle=True, dear=True)
def exact_ties_are_the_cheapest_of_all_trees(instance: Instance) -> None:
    given_that(2 <= instance.num_taxa <= _MOST_LISTED_TAXA)
    most = rng_for(instance).choice([1, 4, 200])
    result = run(instance, by="ties", max_trees=most)
    costs = clade_support.costs(rows_of(instance), instance.weights)
    least = int(min(costs.values()))
    optimal = [tree for tree, cost in costs.items() if cost == least]
    found = result.num_optimal_trees, result.details["best_cost"]
    expect(found == (len(optimal), instance.to_cost(least)), f"{found}, not {len(optimal), least}")
    _expect_as_listed(result, dict.fromkeys(optimal, 1 / len(optimal)), 1e-9)
    for clade, row in _clade_rows(result):
        without = int(min(cost for tree, cost in costs.items() if clade not in dict(tree)))
        expect(row["bremer"] == instance.to_cost(without - least), f"{row}: {without} without it")
    listed = {clades_in(instance, tree) for tree in result.trees}
    expect(len(listed) == len(result.trees) == min(most, len(optimal)), f"{len(listed)} are listed")
    forks = {frozenset(child for child, up in tree if up and child & child - 1) for tree in optimal}
    expect(listed <= forks, "a listed tree is not optimal")


def _draw_more(rng: Random) -> Instance:
    return lineages.draw(rng, _MOST_SAMPLED_TAXA)


@holds("support.sampler", (_draw_more, hard_matrices.draw_few), oracle=True, dear=True)
def sampled_probabilities_approach_the_exact(instance: Instance) -> None:
    given_that(3 <= instance.num_taxa <= _MOST_SAMPLED_TAXA)
    # Heavy weights and wide matrices make peaks that no chain crosses; it then warns, if it can.
    given_that(0 < instance.num_characters <= 40 and max(instance.weights) <= 4 * instance.scale)
    exact = all_support(run(instance, error_rate=0))
    for sweeps in _SWEEPS:
        result = sampled(instance, sweeps=sweeps, error_rate=0)
        error = max(abs(share - exact[clade]) for clade, share in all_support(result).items())
        if error <= _SAMPLING_ERROR:
            return
    # Chains that differ this much among themselves show slow mixing, and not a bias.
    given_that(error > 2 * result.details["largest_difference"])
    raise Violation(f"after {sweeps} sweeps a clade is {error:.3f} off in all the chains")


@holds("support.sampled-ties", (_draw_more, hard_matrices.draw_few), oracle=True, dear=True)
def sampled_ties_are_optimal(instance: Instance) -> None:
    given_that(3 <= instance.num_taxa <= _MOST_SAMPLED_TAXA)
    result, best = sampled(instance, by="ties", sweeps=40, max_trees=20), truth.optimum(instance)
    expect(not result.is_exact and result.num_optimal_trees is None, "a sample passes for exact")
    expect(all(row["bremer"] is None for row in result.table("clades")), "it has Bremer support")
    expect(len(set(result.trees)) == len(result.trees) > 0, "the trees are not distinct")
    for tree in result.trees:
        units = parse_tree(tree, instance).units(instance)
        expect(units == best, f"a sampled tree costs {units}, not {best}")
    exact = all_support(run(instance, by="ties"))
    for clade, share in all_support(result).items():
        expect(exact[clade] not in (0, 1) or share == exact[clade], f"{clade:b} has {share}")


@holds("support.resampling", _draw_sites)
def a_replicate_has_whole_sites(instance: Instance) -> None:
    from msadh.clades.ways.resolving import resample

    def sites(matrix: Instance) -> Counter[object]:
        chosen = (matrix.select(characters=bits.members(site)) for site in site_masks(matrix))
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
    options["label"] = label = rng.choice(["support", "support", "transfer"])
    if by == "probability":
        options["error_rate"] = rng.choice([None, 0, 0.05])
    result = run(instance, **options)
    if label == "support":
        supported_tree.expect_outputs_agree(result)
    clades = clades_in(instance, result.newick)
    rows = dict(_clade_rows(result))
    expect(all(row[label] >= least for row in rows.values()), f"a clade has too little {label}")
    if not result.is_exact and len(result.trees) == result.details["num_samples"] and by != "ties":
        listed = _listed(result)
        for clade, row in rows.items():
            wanted = clade_support.transfer(listed, clade)
            expect(abs(row["transfer"] - wanted) < 1e-9, f"{row} should have {wanted}")
    if label == "transfer":
        return
    if given is not None:
        proper = supported_tree.clades_of(given)
        kept = {taxa for taxa in proper if result.of(names_of(instance, taxa)) >= least}
        expect(clades == kept, "the clades are not those of the given tree")
    elif is_small:
        support = all_support(result)
        likely = frozenset(clade for clade in clades if support[clade] >= LIKELY)
        supported_tree.expect_greedy(likely, support, max(least, LIKELY))
    if is_binary:
        resolved = run(instance, binary=True, **options)
        supported_tree.expect_outputs_agree(resolved)
        more = clades_in(instance, resolved.newick)
        expect(more >= clades and len(more) == instance.num_taxa - 2, "that does not resolve it")
