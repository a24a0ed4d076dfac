from random import Random

import numpy as np
import pytest

from msadh.engine.block import Block
from msadh.engine.matrix import BitMatrix
from msadh.engine.reducing.reduction import keep_whole
from msadh.generators import generate
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes
from msadh_fuzz import properties
from msadh_fuzz.checks import routes, truth
from msadh_fuzz.checks.property import NotApplicable


def search(matrix, control, seconds):
    from msadh.engine.tree_search.annealing import annealing_route

    block, costs = Block(matrix), []
    for spent in annealing_route(block, control):
        if block.has_tree:
            costs.append(block.cost * block.unit)
        if (seconds := seconds - spent) < 0:
            break
    return block, costs


@pytest.mark.parametrize("name", ["moves", "insertion", "fusion", "closure", "polish"])
def test_the_kernels_agree_with_plain_scoring(name):
    checked, applied = properties.named(f"tree_search.{name}"), 0
    for seed in range(60):
        try:
            checked.check(checked.sources[seed % len(checked.sources)](Random(seed)))
        except NotApplicable:
            continue
        applied += 1
    assert applied > 25


@pytest.mark.parametrize("unknowns", [0, 0.25])
def test_it_reaches_a_small_optimum(draw, control, unknowns):
    instance = draw(5, 8, 40, unknowns, heaviest=9)
    _, costs = search(keep_whole(BitMatrix.of(instance)).matrix, control, 0.1)
    assert costs[-1] == truth.optimum(instance)


@pytest.mark.parametrize("settling_rows", [100, 50_000])
def test_it_beats_the_true_tree_of_a_simulation(two_threads, monkeypatch, settling_rows):
    monkeypatch.setattr(search_sizes, "SETTLING_ROWS", settling_rows)
    sample = generate("lineage", taxa=2000, seed=1)
    block, costs = search(BitMatrix.of(sample.instance), two_threads, 0.1)
    assert block.topology.units(sample.instance) == costs[-1] < costs[0]
    assert costs[-1] < sample.true_tree.units(sample.instance)


def test_it_ends_once_it_has_long_been_fruitless(draw, control, monkeypatch):
    monkeypatch.setattr(search_sizes, "FRUITLESS_SWEEPS", 50)
    _, costs = search(keep_whole(BitMatrix.of(draw(0, 9, 12))).matrix, control, 10)
    assert 0 < len(costs) < 20


def test_fusion_takes_each_trees_better_half(control):
    from msadh.engine.tree_search.outlines import fuse
    from msadh.engine.tree_search.sites import Sites
    from msadh.engine.tree_search.workbench import Workbench

    instance = Instance.from_strings(["110000", "101000", "000110", "000101"])
    bench = Workbench(Sites.of(BitMatrix.of(instance), control), control, np.random.default_rng(0))
    outlines = []
    for placement in ([1, 1, 0, 0], [0, 0, 1, 1]):
        routes.finish(bench.load(Topology.of([-1, 0], placement)))
        outlines.append(routes.finish(bench.outline()))
    assert [outline.cost for outline in outlines] == [7, 7]
    assert routes.finish(fuse(*outlines, control)).units(instance) == 6


def test_a_lineage_matrix_gets_its_sites_back_and_a_crowded_site_is_split(control):
    from msadh.engine.tree_search.sites import Sites

    def num_sites(instance):
        return Sites.of(BitMatrix.of(instance), control).weights.any(axis=1).sum()

    assert num_sites(generate("lineage", taxa=500, sites=40).instance) == 40
    assert num_sites(Instance.from_bits(600, [1 << column for column in range(600)])) == 3
