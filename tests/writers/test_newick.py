import io
import random

import dendropy
import pytest
from Bio import Phylo

from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree
from msadh.writers.nexus import to_nexus
from tests.sample_trees import AWKWARD_NAMES, chain, lineage_tree, star

to_newick = Phylogeny.to_newick


def test_lengths_are_costs_and_ancestral_taxa_are_leaves():
    assert to_newick(lineage_tree()) == "(c:3,e:1,(a:0,d:0,b:2)node1:1)root;"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([], ";"),
        (["00"], "(t1:0)root;"),
        (["11"], "(t1:2)root;"),
        (["11", "11"], "((t1:0,t2:0)node1:2)root;"),
    ],
)
def test_degenerate_trees_are_written_and_read_back(rows, expected):
    tree = star(rows)
    assert to_newick(tree) == expected
    assert parse_tree(expected, tree.instance).units(tree.instance) == tree.cost


def test_steiner_chains_and_dead_ends_leave_no_trace():
    instance = Instance.from_strings(["1110"])
    tree = Arborescence.from_edges(instance, [(0, 1), (1, 3), (3, 7), (1, 9)])
    assert tree.to_newick() == "(t1:3)root;"


@pytest.mark.parametrize(("schema", "write"), [("newick", to_newick), ("nexus", to_nexus)])
def test_dendropy_reads_the_same_names_and_cost(schema, write):
    tree = chain(AWKWARD_NAMES)
    read = dendropy.Tree.get(data=write(tree), schema=schema)
    depths = {leaf.taxon.label: leaf.distance_from_root() for leaf in read.leaf_node_iter()}
    assert depths == {name: depth for depth, name in enumerate(AWKWARD_NAMES, 1)}
    assert read.length() == tree.cost


def test_biopython_reads_the_same_names_and_cost():
    tree = chain(AWKWARD_NAMES)
    read = Phylo.read(io.StringIO(to_newick(tree)), "newick")
    assert [leaf.name for leaf in read.get_terminals()] == AWKWARD_NAMES
    assert read.total_branch_length() == tree.cost


def test_biopython_reads_the_nexus():
    read = Phylo.read(io.StringIO(to_nexus(lineage_tree())), "nexus")
    assert sorted(leaf.name for leaf in read.get_terminals()) == list("abcde")
    assert read.total_branch_length() == 7


@pytest.mark.parametrize("write", [to_newick, to_nexus])
def test_random_weighted_trees_score_the_same_when_read_back(write):
    generator = random.Random(1)
    for _ in range(100):
        names = generator.sample([*AWKWARD_NAMES, "", "a\nb", "tail\\", "'"], 8)
        rows = ["".join(generator.choices("0011?", k=6)) for _ in names]
        weights = [generator.choice([0, 1e-6, 0.25, 3]) for _ in range(6)]
        instance = Instance.from_strings(rows, taxa=names, weights=weights)
        parents = (-1, 0, *(generator.randrange(1, node) for node in range(2, 6)))
        shape = Topology.of(parents, tuple(generator.randrange(1, 6) for _ in names))
        tree = Arborescence.from_topology(instance, shape)
        assert parse_tree(write(tree.phylogeny), instance).units(instance) == tree.units


def test_a_tree_deeper_than_the_recursion_limit():
    tree = chain([f"t{i}" for i in range(3000)])
    assert parse_tree(to_newick(tree), tree.instance).units(tree.instance) == 3000
