"""Each step of the samplers of `msadh support`, and whole runs with wrong calls, against oracles.

One step is judged by itself on dozens of taxa, since only its own outcomes need listing. They are
independent draws, so a slow chain can neither hide a bias nor pass for one.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from random import Random
from typing import TYPE_CHECKING, Any

import numpy as np

from msadh.clades.ways.parameters import Parameters
from msadh.clades.ways.sites import SiteMatrix
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.runtime.deadline import NEVER
from msadh_oracles import clade_errors, clade_support
from msadh_oracles.clade_errors import MISSING, WrongCalls, call_at
from msadh_oracles.clade_support import Prices, Tree

from ..cases import lineages
from ..cases.kinds import rng_for
from ..checks.clade_model import all_support, blur, prices_of, rows_of, run
from ..checks.property import Violation, expect, given_that, holds

if TYPE_CHECKING:
    from msadh.clades.ways.walker import TreeWalker

_MOST_TAXA, _MOST_COLUMNS, _DRAWS = 40, 5000, 1500
# A sound step passes this, as a log likelihood ratio, all but once in about e^22 times.
_SURPRISE = 22.0
_SWEEPS, _SAMPLING_ERROR = (300, 2000), 0.06


def _draw(rng: Random) -> Instance:
    return lineages.draw(rng, rng.choice([6, 17, _MOST_TAXA]), (2, 4, 4, 8, 8, 70), (1, 2, 5, 20))


def _draw_few(rng: Random) -> Instance:
    return lineages.draw(rng, 9, (1, 3, 3, 66), (1, 2, 3))


def _draw_tiny(rng: Random) -> Instance:
    return lineages.draw(rng, 5, (1, 2, 4), (1, 2, 3))


def _is_mild(instance: Instance, most_taxa: int) -> bool:
    """Heavier weights leave a step one outcome, and a double too few digits."""
    is_light = max(instance.weights, default=math.inf) <= 12 * instance.scale
    return is_light and 3 <= instance.num_taxa <= most_taxa and instance.num_characters <= 700


def _walker(
    instance: Instance, rng: Random, rate: float
) -> tuple["TreeWalker", Prices, WrongCalls]:
    """Under any parameters, and not only those that would be estimated."""
    from msadh.clades.ways import walker, weights

    prices = rng.uniform(0, 1), rng.choice([0.0, 0.1, 0.7])
    missing = rng.choice([0, 0.02, 0.3]), rng.uniform(0.05, 0.5)
    parameters = Parameters(*prices, *missing, rate, rng.uniform(0.1, 0.9))
    model = weights.probable_trees(instance, SiteMatrix.of(instance, blur=True), parameters)
    wrong = WrongCalls(rate, parameters.lost_share)
    started = walker.TreeWalker(model, (rng.randrange(2**32),), NEVER)
    return started, prices_of(blur(instance), asdict(parameters)), wrong


def _plant(walker: "TreeWalker", rng: Random, last: int | None = None) -> None:
    """A random tree, which has the `last` taxon as the sister of all the others."""
    nodes, forks = [node for node in range(walker.num_taxa) if node != last], []
    while len(nodes) > 1:
        forks.append([nodes.pop(rng.randrange(len(nodes))) for _ in range(2)])
        nodes.append(walker.num_taxa + len(forks) - 1)
    walker.take(np.array(forks + [[last, *nodes]] * (last is not None), np.int32))


def _read(walker: "TreeWalker") -> tuple[dict[int, int], Tree]:
    """Each node's taxa, and the tree."""
    taxa, parent = {-1: 0}, walker.chain.parent.tolist()
    for node in (nodes := walker.nodes().tolist())[::-1]:
        left, right = walker.chain.children[node].tolist()
        taxa[node] = 1 << node if left < 0 else taxa[left] | taxa[right]
    return taxa, tuple((taxa[node], taxa[parent[node]]) for node in nodes)


def _expect_drawn(times: Mapping[Any, int], chances: Mapping[Any, float], what: str) -> None:
    for outcome in {*times, *chances}:
        chance, count = min(max(chances.get(outcome, 0), 1e-14), 1 - 1e-14), times.get(outcome, 0)
        sides = (count, chance), (_DRAWS - count, 1 - chance)
        surprise = sum(n * math.log(n / _DRAWS / p) for n, p in sides if n)
        expect(surprise < _SURPRISE, f"{what} {outcome} has {count / _DRAWS:.3f}, not {chance:.3f}")


def _expect_regrafts(
    walker: "TreeWalker", node: int, rng: Random, price: Callable[[Tree, int], float]
) -> None:
    """A step that enters every fork draws afresh, and hastier steps must keep to its law."""
    from msadh.clades.kernels import walk
    from msadh.clades.kernels.places import Haste

    (taxa, tree), chain = _read(walker), walker.chain
    moved, rest = taxa[node], clade_support.prune(tree, taxa[node])
    prices = {at: price(clade_support.graft(rest, moved, at), at) for at, _ in rest}
    far_share = 1.0 if len(walker.truth) else rng.choice([0.0, 0.5, 1.0])
    hasty = Haste(far_share, rng.choice([2, 5]), rng.uniform(-3, 0), rng.choice([2, 32]), 0.1, 0.6)
    steps = [(np.array([node]), Haste(1.0, 1, 1e9, 1, 0.0, 0.0)), (np.full(3, node), hasty)]
    times: Counter[int] = Counter()
    for _ in range(_DRAWS):
        for nodes, haste in steps:
            walk.move(walker.model, chain, nodes, haste)
        times[taxa[sum(chain.children[chain.parent[node]].tolist()) - node] & ~moved] += 1
    _expect_drawn(times, clade_support.chances_of(prices), f"for the taxa {moved:b}, the sister")


def _some_node(walker: "TreeWalker", rng: Random) -> int:
    """Of a random tree, or of one that has moved toward the likely ones."""
    _plant(walker, rng)
    walker.sweep(walker.nodes(), rng.choice([0, 3, 3]))
    return rng.choice(walker.nodes()[1:].tolist())


@holds("sampling.regraft", _draw, oracle=True, dear=True)
def a_subtree_goes_to_each_place_as_its_weight_says(instance: Instance) -> None:
    given_that(_is_mild(instance, _MOST_TAXA))
    walker, prices, _ = _walker(instance, rng := rng_for(instance), 0)
    of_edge = clade_support.edge_pricer(rows_of(blur(instance)), prices)
    node = _some_node(walker, rng)
    _expect_regrafts(walker, node, rng, lambda tree, _: sum(of_edge(*edge) for edge in tree))


@holds("sampling.tied-regraft", _draw, oracle=True, dear=True)
def a_subtree_goes_evenly_to_the_cheapest_places(instance: Instance) -> None:
    from msadh.clades.kernels import walk
    from msadh.clades.ways import weights
    from msadh.clades.ways.walker import TreeWalker

    given_that(_is_mild(instance, _MOST_TAXA))
    rng, of_edge = rng_for(instance), clade_support.edge_coster(rows_of(instance), instance.weights)
    walker = TreeWalker(weights.cheapest_trees(instance), (rng.randrange(2**32),), NEVER)
    node = _some_node(walker, rng)
    _expect_regrafts(walker, node, rng, lambda tree, _: 1e3 * sum(of_edge(*edge) for edge in tree))
    units = sum(of_edge(*edge) for edge in _read(walker)[1])
    expect(walk.units(walker.model, walker.chain) == units, f"the tree does not cost {units}")


@holds("sampling.forgiving-regraft", _draw, oracle=True, dear=True)
def a_taxon_takes_the_edits_above_its_place_and_pays_for_them(instance: Instance) -> None:
    from msadh.clades.kernels import walk
    from msadh.clades.kernels.places import Haste

    given_that(_is_mild(instance, _MOST_TAXA))
    rng, taxon = rng_for(instance), rng_for(instance).randrange(instance.num_taxa)
    walker, prices, wrong = _walker(instance, rng, rng.choice([0.02, 0.2, 0.4]))
    # With no wrong call drawn yet, the chain has the matrix as it was called.
    forgiving = walker.model
    walker.model = forgiving._replace(wrong=forgiving.wrong + 1e3)
    _plant(walker, rng, taxon)
    # Moves that reach all the other taxa, and no further, leave the taxon at the top.
    near = Haste(0.0, instance.num_taxa - 1, 0.0, 32, 0.0, 0.0)
    others = np.setdiff1d(np.arange(instance.num_taxa), taxon)
    walk.move(walker.model, walker.chain, np.tile(others, rng.choice([0, 3, 3])), near)
    walker.model, rows = forgiving, rows_of(blur(instance))

    def price(tree: Tree, place: int) -> float:
        above = [c & ~(1 << taxon) for c, _ in tree if c >> taxon & 1 and c & ~place != 1 << taxon]
        edits = [clade_support.held(rows, taxa) for taxa in above if taxa]
        (ones, most), total = rows[taxon], 0.0
        for site in prices.sites:
            true, call = max((e & site for e in edits), default=0), call_at(rows[taxon], site)
            if true and call not in (true, MISSING):
                ones, most = ones & ~site | true, most & ~site | true
                total += wrong.price(site, call)
        pricer = pricers.setdefault(
            ones,
            clade_support.edge_pricer([*rows[:taxon], (ones, most), *rows[taxon + 1 :]], prices),
        )
        return total + sum(pricer(*edge) for edge in tree)

    pricers: dict[int, Callable[[int, int], float]] = {}
    _expect_regrafts(walker, taxon, rng, price)


def _is_listable(instance: Instance, prices: Prices, most: int) -> bool:
    rows = rows_of(blur(instance))
    return sum(clade_errors.num_columns(rows, site) for site in prices.sites) <= most


@holds("sampling.true-entries", _draw_few, oracle=True, dear=True)
def the_true_entries_are_drawn_as_their_weights_say(instance: Instance) -> None:
    given_that(_is_mild(instance, _MOST_TAXA))
    rng, sites = rng_for(instance), SiteMatrix.of(instance, blur=True)
    walker, prices, wrong = _walker(instance, rng, rng.choice([0.02, 0.2, 0.4]))
    given_that(_is_listable(instance, prices, 20 * _MOST_COLUMNS))
    _some_node(walker, rng)
    rows, tree = rows_of(blur(instance)), _read(walker)[1]
    _, chances = clade_errors.posterior(rows, prices, wrong, [tree])
    drawn = np.empty((_DRAWS, *walker.truth.shape), int)
    for each in drawn:
        walker.redraw()
        each[:] = walker.truth
    times: dict[tuple[int, int, int], int] = {}
    for number, columns in enumerate(np.split(sites.columns, sites.first[1:])):
        states = [0, *(1 << column for column in columns.tolist())]
        for entry, state in enumerate(states):
            counts = (drawn[:, number] == entry).sum(0).tolist()
            times |= {(taxon, sum(states), state): n for taxon, n in enumerate(counts)}
    _expect_drawn(times, chances, "the taxon, site and state")
    true = replace(sites, entries=walker.truth.T.copy()).states()
    expect((walker.chain.states[: len(true)] == true).all(), "the chain has other entries")


@holds("sampling.wrong-calls", _draw_tiny, oracle=True, dear=True)
def with_wrong_calls_a_run_approaches_the_sum_over_all_trees_and_matrices(
    instance: Instance,
) -> None:
    given_that(_is_mild(instance, 5) and len(lineages.site_masks(instance)) <= 6)
    # Heavy weights make peaks that no chain crosses.
    given_that(max(instance.weights) <= 4 * instance.scale)
    rate, blurred = rng_for(instance).choice([0.03, 0.15, 0.3]), blur(instance)
    for sweeps in _SWEEPS:
        result = run(instance, error_rate=rate, sweeps=sweeps)
        model, rows = result.details["model"], rows_of(blurred)
        expect(model["error_rate"] == rate and not result.is_exact, f"it ran with {model}")
        prices, trees = prices_of(blurred, model), clade_support.all_trees(instance.num_taxa)
        given_that(_is_listable(instance, prices, _MOST_COLUMNS))
        wrong = WrongCalls(rate, model["lost_share"])
        chances, entries = clade_errors.posterior(rows, prices, wrong, trees)
        shares = clade_support.shares(chances)
        errors = [abs(share - shares[clade]) for clade, share in all_support(result).items()]
        if (error := max(errors + _errors_in_calls(result, prices, entries))) <= _SAMPLING_ERROR:
            return
    raise Violation(f"after {sweeps} sweeps a clade or a call is {error:.3f} off")


def _errors_in_calls(result: Any, prices: Prices, entries: Mapping[Any, float]) -> list[float]:
    """How far the table of doubtful calls and the corrected matrix are from the exact ones."""
    from msadh.clades.ways.wrong_calls import DOUBTFUL

    instance, evidence, errors = result.instance, result._evidence, []
    listed = {(call.taxon, call.site): call for call in evidence.doubtful}
    corrected = rows_of(blur(evidence.corrected or instance))
    for taxon, row in enumerate(rows_of(blur(instance))):
        for site in prices.sites:
            call, kept = call_at(row, site), call_at(corrected[taxon], site)
            expect((call == MISSING) == (kept == MISSING), "a missing entry was corrected")
            if call == MISSING:
                continue
            character = instance.characters[site.bit_length() - 1]
            name = instance.taxa[taxon]
            found = listed.get((name, character.site)) or listed.get((name, character.name))
            doubt = 1 - entries[taxon, site, call]
            errors.append(abs(found.probability - doubt) if found else doubt - DOUBTFUL)
            expect((kept != call) == bool(found and found.corrected), f"{found} is not as written")
            best = max(entries[taxon, site, s] for s in [0, *(1 << j for j in bits.members(site))])
            errors.append((best - entries[taxon, site, kept]) / 2)
    return errors
