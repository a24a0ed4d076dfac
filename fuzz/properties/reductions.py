"""The conflict graph, and lifting any tree, not just an optimal one, through the reductions."""

from itertools import combinations
from random import Random

from msadh.methods.paper_methods import to_arborescence
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.paper import conflicts, lemmas
from msadh.paper.hypercube import Terminals, Tree, cost, lca

from .. import strategies
from ..cases import plain_matrices
from ..cases.kinds import rng_for
from ..checks import truth
from ..checks.property import expect, given_that, holds

_CASES = strategies.instances(8, 8, widths=True), plain_matrices.tangled
_MOST_ENTRIES = 5000


def _terminals(instance: Instance) -> Terminals:
    truth.given_plain(instance)
    given_that(instance.num_taxa * instance.present.bit_count() <= _MOST_ENTRIES)
    return instance.terminals


def _any_tree(terminals: Terminals, rng: Random) -> Tree:
    """Each terminal loses its characters in a random order until it meets the tree."""
    tree: Tree = {}
    for vertex in sorted(terminals):
        while vertex and vertex not in tree:
            tree[vertex] = vertex ^ 1 << rng.choice(bits.members(vertex))
            vertex = tree[vertex]
    return tree


def _expect_lifted(instance: Instance, lifted: Tree, reduced: Tree, deleted: int) -> None:
    tree = to_arborescence(instance, lifted)
    truth.expect_valid(tree)
    expect(
        tree.units <= cost(reduced) + deleted.bit_count(),
        f"{deleted.bit_count()} characters take the cost from {cost(reduced)} to {tree.units}",
    )


@holds("reductions.conflict-graph", _CASES, sweep=1)
def conflicts_are_four_gametes(instance: Instance) -> None:
    terminals = _terminals(instance)
    expected = {
        (one, other)
        for one, other in combinations(bits.members(instance.present), 2)
        if len({(row >> one & 1, row >> other & 1) for row in terminals}) == 4
    }
    found = set(conflicts.edges(conflicts.conflict_graph(terminals)))
    expect(found == expected, f"the graph is wrong about the pairs {sorted(found ^ expected)}")


@holds("reductions.constant-characters", _CASES, sweep=1)
def normalising_reaches_a_fixed_point(instance: Instance) -> None:
    normalised = lemmas.normalise(_terminals(instance))
    others = normalised.terminals - {0}
    expect(not (others and lca(others)), "a character is left that every terminal has")
    given_that(normalised.deleted)
    reduced = _any_tree(normalised.terminals, rng_for(instance))
    _expect_lifted(instance, normalised.lift(reduced), reduced, normalised.deleted)


@holds("reductions.isolated-characters", _CASES, sweep=1)
def any_tree_lifts(instance: Instance) -> None:
    """Each isolated character alone, since the others then form a larger tree, and all at once."""
    terminals, rng = _terminals(instance), rng_for(instance)
    core = lemmas.remove_isolated(terminals)
    given_that(core.deleted)
    for deleted in [*(1 << character for character in bits.members(core.deleted)), core.deleted]:
        part = lemmas.Core(terminals, deleted)
        reduced = _any_tree(part.terminals, rng)
        _expect_lifted(instance, part.lift(reduced), reduced, deleted)
