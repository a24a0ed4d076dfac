"""Trees that the tests of the writers share."""

from msadh.model.arborescence import Arborescence
from msadh.model.instance import Character, Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree

AWKWARD_NAMES = [
    *("plain", "two words", "under_score", "O'Brien", "a(b)", "c:d", "e,f", "g;h", "[note]"),
    *('say "hi"', "back\\slash", "=1+1", "<b>&amp;", "$x^$", "3", "1.50", "L8.ACGT-1", "Müller"),
    *("細胞", "root", "NODE1", "{}", "end"),
]


def lineage_tree():
    return lineage_arborescence().phylogeny


def lineage_arborescence():
    """Cost 7. Both B:x and C:2 are gained twice; d's first site is inherited, its last is not."""
    characters = ("A", "3"), ("A", "7"), ("B", "x"), ("C", "2")
    rows = Instance.from_strings(["1000", "1011", "0110", "??0?", "0001"], taxa="abcde")
    instance = Instance(
        rows.taxa, tuple(Character(*c) for c in characters), rows.must, rows.allowed, (1, 2, 1, 1)
    )
    return Arborescence.from_topology(instance, parse_tree("((a,b,d),c,e);", instance))


def chain(names):
    """Each taxon has one character more than the last, so the tree is as deep as can be."""
    count = len(names)
    instance = Instance.from_bits(count, [(2 << i) - 1 for i in range(count)], taxa=names)
    parents, placement = tuple(range(-1, count)), tuple(range(1, count + 1))
    return Arborescence(instance, (0, *instance.must), parents, placement).phylogeny


def star(rows):
    instance = Instance.from_strings(rows)
    return Arborescence.from_topology(instance, Topology.of((-1,), (0,) * len(rows))).phylogeny
