import random

import pytest

from msadh.errors import InputError
from msadh.methods.result import Result, Status
from msadh.model import bits
from msadh.model.arborescence import Arborescence, InvalidTree
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes


@pytest.mark.parametrize("width", [0, 1, 63, 64, 65, 200])
def test_bit_sets_round_trip(width):
    generator = random.Random(width)
    rows = [generator.getrandbits(width) for _ in range(5)]
    assert [bits.from_members(bits.members(row)) for row in rows] == rows
    assert [bits.from_string(bits.to_string(row, width)) for row in rows] == rows
    assert bits.transpose(bits.transpose(rows, width), len(rows)) == rows


def test_the_leftmost_character_is_bit_zero():
    instance = Instance.from_strings(["10?"])
    assert (instance.must, instance.allowed) == ((0b001,), (0b101,))
    assert instance.to_strings() == ["10?"]
    assert instance.select(characters=[2, 0]).to_strings() == ["?1"]


def test_real_weights_are_rounded_to_millionths():
    instance = Instance.from_strings(["11"], weights=[0.1234567, 2])
    assert instance.weights == (123457, 2000000)
    assert instance.with_weights([2.0, 3]).weights == (2, 3)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (["10", "1"], {}, "row 2: 1 entries"),
        (["1x0"], {}, "row 1: 'x' is not"),
        (["1", "0"], {"taxa": ["a", "a"]}, "two taxa are named 'a'"),
        (["1"], {"weights": [-1]}, "between 0 and"),
        (["1"], {"weights": [float("nan")]}, "between 0 and"),
    ],
)
def test_bad_instances_are_refused(rows, options, message):
    with pytest.raises(InputError, match=message):
        Instance.from_strings(rows, **options)


def test_the_edge_from_the_root_is_charged_once():
    instance = Instance.from_strings(["11", "10"])
    assert Topology.of((-1, 0), (1, 1)).units(instance) == 2
    assert Topology.of((-1,), (0, 0)).units(instance) == 3


def test_a_tree_reports_the_papers_measures():
    instance = Instance.from_strings(["1100", "1010", "0110"])
    tree = Arborescence.from_topology(instance, Topology.of((-1, 0), (1, 1, 0)))
    assert (tree.cost, tree.penalty, tree.num_steiner_nodes) == (5, 2, 2)
    assert (tree.good_characters, tree.bad_characters) == ({0}, {1, 2})


@pytest.mark.parametrize(
    "edges", [[(0, 1), (0, 2), (1, 3), (2, 3)], [(1, 3)], [(0, 1)], [(0, 3), (3, 1)]]
)
def test_broken_trees_are_not_repaired(edges):
    with pytest.raises(InvalidTree):
        Arborescence.from_edges(Instance.from_strings(["11"]), edges)


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_any_shape_becomes_a_true_arborescence_that_is_no_dearer(seed, is_large, monkeypatch):
    monkeypatch.setattr(search_sizes, "UNCROSSED_GAINS", 0 if is_large else 1000)
    generator = random.Random(seed)
    for _ in range(200):
        rows = ["".join(generator.choices("0011?", k=6)) for _ in range(8)]
        instance = Instance.from_strings(rows, weights=generator.choices([0, 1, 3], k=6))
        parents = (-1, *(generator.randrange(node) for node in range(1, 7)))
        shape = Topology.of(parents, tuple(generator.choices(range(7), k=8)))
        tree = Arborescence.from_topology(instance, shape)
        heads = [head for _, head in (tree.edges() if is_large else tree.unit_edges())]
        assert len(heads) == len(set(heads))
        assert tree.topology.units(instance) == tree.units <= shape.units(instance)


def test_optimal_needs_a_bound_that_meets_the_cost():
    instance = Instance.from_strings(["11"])
    tree = Arborescence.from_edges(instance, [(0, 3)])
    with pytest.raises(ValueError, match="optimal"):
        Result(instance, Status.OPTIMAL, "dp", tree, 1)
