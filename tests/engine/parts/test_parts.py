from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from msadh.engine.block import Block
from msadh.engine.control import Control, Tuning
from msadh.engine.matrix import BitMatrix, to_ints
from msadh.engine.parts import joining
from msadh.engine.parts.cutting import cut_into_parts, restricted
from msadh.engine.parts.part import PartProof
from msadh.engine.parts.route import parts_route
from msadh.engine.proof import NO_POTENTIALS
from msadh.engine.reducing.reduction import keep_whole
from msadh.generators import generate
from msadh.model.topology import Topology
from msadh.proofs.certificate import matrix_of, to_document
from msadh_fuzz.checks import effort, routes
from msadh_oracles.certificate import check

IN_PARTS = Tuning(graph_rows=0, part_rows=60, whole_after_parts=False, priced_rows=0)


@pytest.mark.parametrize("most_rows", [1, 7, 50, 1000])
def test_parts_hold_each_row_once_and_fit(most_rows):
    sample = generate("lineage", taxa=300)
    matrix = BitMatrix.of(sample.instance)
    for tree in (sample.true_tree, Topology.star(300)):
        parts = cut_into_parts(matrix, tree, most_rows)
        assert sorted(np.concatenate([part.rows for part in parts])) == list(range(300))
        assert max(len(part.rows) for part in parts) <= most_rows


def test_the_heavier_edge_is_cut():
    #   root - a - b - c, where b's edge gains much, with two rows on each of a, b and c
    must = np.array([[0b001], [0b001], [0b011], [0b011], [0b111], [0b111]], np.uint64)
    tree = Topology.of([-1, 0, 1, 2], [1, 1, 2, 2, 3, 3])
    for weights, lower, anchor in [([1, 9, 2], [2, 3, 4, 5], 0b001), ([1, 2, 9], [4, 5], 0b011)]:
        _, part = cut_into_parts(BitMatrix(must, must, np.array(weights)), tree, 4)
        assert (part.rows.tolist(), to_ints(part.anchors)) == (lower, [anchor])


def test_a_restricted_tree_keeps_only_the_paths_of_its_rows():
    tree = Topology.of([-1, 0, 0, 2, 2], [1, 3, 4, 2])
    assert restricted(tree, np.array([2, 3])) == Topology.of([-1, 0, 1], [2, 1])


@pytest.mark.parametrize("seed", range(3))
def test_the_caps_are_those_of_trying_every_pair(seed):
    rng, instance = np.random.default_rng(seed), generate("lineage", taxa=260, sites=8).instance
    matrix = keep_whole(BitMatrix.of(instance)).matrix
    must, allowed, weights = to_ints(matrix.must), to_ints(matrix.allowed), matrix.weights.tolist()

    def weigh(bits):
        return sum(weight for j, weight in enumerate(weights) if bits >> j & 1)

    radii = np.array([rng.integers(weigh(ones) // 2 + 1) for ones in must])
    parts = np.array_split(np.arange(len(must)), 3)
    part_of = np.repeat(range(3), [len(rows) for rows in parts])
    proofs = [
        PartProof(np.array([[-1, i] for i in range(len(rows))]), radii[rows], NO_POTENTIALS)
        for rows in parts
    ]
    expected = radii.copy()
    for one, other in combinations(range(len(must)), 2):
        if part_of[one] != part_of[other]:
            paid, asked = weigh(must[one] & ~allowed[other]), weigh(must[other] & ~allowed[one])
            if paid < radii[one] and asked < radii[other]:
                _, state, cap = min(
                    (radii[one] - paid, one, paid), (radii[other] - asked, other, asked)
                )
                expected[state] = min(expected[state], cap)
    caps, _, _ = joining._caps(matrix, parts, proofs, routes.new_control(threads=1 + seed % 2))
    assert (caps < radii).any()
    assert caps.tolist() == expected.tolist()


def test_the_joined_bound_is_close_and_certified():
    instance = generate("lineage", taxa=200).instance
    result = effort.run_for(instance, 0.4, IN_PARTS, threads=2)
    assert result.method == "annealing+parts"
    proved = check(matrix_of(instance), to_document(result))
    assert 0.9 * result.tree.units < result.bound_units == proved.lower_bound


def bound_of(scheduler, spare_seconds=np.inf):
    sample = generate("lineage", taxa=100)
    distinct = keep_whole(BitMatrix.of(sample.instance))
    block = Block(distinct.matrix)
    block.topology = sample.true_tree.with_rows(distinct.rows)
    control = Control(replace(IN_PARTS, annealing=False), 1, 1e9, 0, True)
    control.scheduler, control.spare_seconds = scheduler, lambda: spare_seconds
    routes.finish(parts_route(block, control))
    return block.bound - block.matrix.weights.sum()


def test_no_pass_starts_without_the_time_to_join_it():
    assert bound_of(None, spare_seconds=0.0) == 0


def test_a_cluster_proves_what_threads_do():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, protocol="tcp", host="127.0.0.1", processes=False, dashboard_address=None
    ) as cluster:
        assert bound_of(cluster.scheduler_address) == bound_of(None) > 0
