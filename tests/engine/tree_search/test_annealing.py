import numpy as np
import pytest

from msadh.engine.kernels import regraft
from msadh.engine.kernels.weighing import Scales
from msadh.engine.matrix import Matrix
from msadh.engine.topologies import from_binary, trie_topology
from msadh.engine.tree_search.annealing import make_chain
from msadh.model.topology import Topology
from msadh_oracles import brute_force

SIZES = [(2, 5, 0, 1), (9, 12, 0, 1), (12, 20, 0.25, 9), (10, 130, 0.125, 1_000_000)]


def start(instance):
    matrix = Matrix.of(instance)
    scales = Scales.of(matrix.weights)
    chain = make_chain(matrix, scales, Topology.star(matrix.num_rows), 1)

    def move_until(moves, temperature):
        stop = np.zeros(1, np.int64)
        regraft.anneal(chain, scales, temperature, temperature, moves, 1 << 40, stop)

    return chain, move_until


def units(instance, parent):
    return from_binary(parent).units(instance)


def regrafts(parent, subtree):
    """Every tree that pruning the subtree and grafting it again can give."""
    fork = parent[subtree]
    pruned = np.where(parent == fork, parent[fork], parent)
    pruned[subtree], pruned[fork] = fork, -1
    for target in range(len(parent)):
        top = target
        while pruned[top] >= 0:
            top = pruned[top]
        if top != fork:
            tree = pruned.copy()
            tree[fork], tree[target] = pruned[target], fork
            yield tree


@pytest.mark.parametrize("size", SIZES)
def test_the_running_cost_is_the_trees_cost(draw, size):
    instance = draw(0, *size)
    chain, move_until = start(instance)
    for moves in range(100):
        move_until(moves, 2.0 * max(instance.weights))
        assert chain.status[regraft.COST] == units(instance, chain.parent)
        assert chain.status[regraft.BEST_COST] == units(instance, chain.best_parent)


@pytest.mark.parametrize("size", SIZES)
def test_a_cold_move_finds_the_cheapest_regraft(draw, size):
    instance = draw(1, *size)
    chain, move_until = start(instance)
    for subtree in range(len(chain.parent)):
        is_top = chain.parent[subtree] < 0
        trees = [chain.parent] if is_top else regrafts(chain.parent, subtree)
        cheapest = min(units(instance, tree) for tree in trees)
        move_until(subtree + 1, 0.0)
        assert chain.status[regraft.COST] == cheapest


def test_annealing_reaches_a_small_optimum_that_the_first_tree_misses(draw):
    instance = draw(2, 8, 20, 0.125)
    best = brute_force.optimum(instance.must, instance.allowed, instance.weights)
    chain, move_until = start(instance)
    move_until(3000, 0.5)
    first = trie_topology(Matrix.of(instance)).units(instance)
    assert chain.status[regraft.BEST_COST] == best < first


@pytest.mark.parametrize("size", SIZES, ids=str)
def test_each_added_row_goes_where_it_costs_least(draw, size):
    instance = draw(3, *size)
    chain, _ = start(instance)
    regraft.add_rows(chain, Scales.of(Matrix.of(instance).weights), np.zeros(1, np.int64))
    assert chain.status[regraft.COST] == units(instance, chain.parent)
    elsewhere = regrafts(chain.parent, instance.num_taxa - 1)
    assert chain.status[regraft.COST] == min(units(instance, tree) for tree in elsewhere)
