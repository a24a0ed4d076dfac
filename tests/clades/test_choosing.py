from random import Random

import numpy as np
import pytest

import msadh
from msadh.clades import transfer
from msadh.clades.consensus import Consensus
from msadh.clades.grouping import group_shared_edits, set_wrong_calls_apart
from msadh.generators.lineage import lineage

pytestmark = pytest.mark.filterwarnings("ignore:the chains do not agree")
# Two halves of equal cells, and eight cells that could be in either.
HALVES = ["1100"] * 40 + ["0011"] * 30 + ["????"] * 8


@pytest.fixture(scope="module")
def halves():
    return msadh.support(HALVES, sweeps=40, error_rate=0, chains=2)


def test_clades_that_are_right_but_for_a_few_cells_are_kept_and_guesses_are_not(halves):
    large = [row for row in halves.table("clades") if row["transfer"] > 0.8]
    known = {frozenset(HALVES[int(name[1:]) - 1] for name in row["taxa"]) for row in large}
    assert {rows - {"????"} for rows in known} >= {frozenset(["1100"]), frozenset(["0011"])}
    assert max(row["support"] for row in large) < 0.2
    assert len(halves.table("clades")) < 8 and halves.to_dict()["cost"] == 4


def test_the_least_support_goes_by_the_label(halves):
    assert (
        msadh.support(HALVES, sweeps=40, error_rate=0, chains=2, min_support=0.5).table("clades")
        == []
    )
    kept = msadh.support(
        HALVES, sweeps=40, error_rate=0, chains=2, min_support=0.8, label="transfer"
    ).table("clades")
    assert [r["size"] for r in kept] == [
        r["size"] for r in halves.table("clades") if r["transfer"] >= 0.8
    ]


def test_any_set_has_the_transfer_support_that_the_table_gives(halves):
    row = halves.table("clades")[0]
    taxa = [halves.instance.taxa.index(name) for name in row["taxa"]]
    assert transfer.of_set(halves._evidence, halves._keys, taxa) == row["transfer"]


@pytest.mark.parametrize(("margin", "added"), [(1.5, [5]), (2.0, [])])
def test_a_set_is_trimmed_to_whole_children_if_that_is_near_enough(margin, added):
    tree = Consensus.star(12)
    tree.gather([0, 1, 2]), tree.gather([3, 4, 5])
    members = np.array([0, 1, 3, 6, 7], np.int32)
    tree.add_nearest(members, *np.array([[0], [5]], np.int32), np.array([margin]))
    assert tree.size[15 : tree.num_nodes].tolist() == added


def cost_of(tree, instance):
    return tree.to_phylogeny(instance).cost


def test_grouping_finds_a_perfect_phylogeny():
    instance = msadh.read(["11000", "11100", "11100", "10010", "1?010", "00001", "00001"])
    group_shared_edits(tree := Consensus.star(7), instance)
    assert cost_of(tree, instance) == 5


def test_grouping_never_makes_a_node_with_one_child():
    instance = lineage(Random(2), 200, 10, 3, 0.7, 0.3, 0.05).instance
    group_shared_edits(tree := Consensus.star(200), instance)
    assert min(map(len, tree.families().values())) == 2 and tree.num_nodes > 250


def test_a_wrong_call_does_not_make_all_its_siblings_gain_the_edit():
    given, corrected = msadh.read(["11"] * 29 + ["01"]), msadh.read(["11"] * 30)
    tree = Consensus.star(30)
    assert cost_of(tree, given) == 30
    set_wrong_calls_apart(tree, given, corrected)
    assert cost_of(tree, given) == 2
