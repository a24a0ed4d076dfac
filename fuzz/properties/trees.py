"""A tree's other forms agree with it, and the validator tells trees from near misses."""

from random import Random

from msadh.generators.simulated import random_tree
from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.readers.newick import parse_tree
from msadh_oracles.matrix import Edge
from msadh_oracles.tree import TreeError, check_tree

from .. import strategies
from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..checks import truth
from ..checks.property import expect, given_that, holds

_CASES = (
    hard_matrices.draw_few,
    strategies.instances(7, 6, unknowns=True, weights=True, widths=True),
)
_MOST_ENTRIES = 5000


def _any_shape(instance: Instance, rng: Random) -> Topology:
    given_that(0 < instance.num_taxa * instance.num_characters <= _MOST_ENTRIES)
    parents, leaves = random_tree(rng, instance.num_taxa)
    rng.shuffle(leaves)
    return Topology.of(tuple(parents), tuple(leaves))


@holds("trees.any-shape", _CASES, oracle=True)
def any_shape_becomes_a_tree(instance: Instance) -> None:
    shape = _any_shape(instance, rng_for(instance))
    tree = Arborescence.from_topology(instance, shape)
    truth.expect_valid(tree)
    costs = [truth.optimum(instance), tree.units, shape.units(instance)]
    expect(costs == sorted(costs), f"the optimum, the tree and its shape cost {costs}")
    edges = list(tree.unit_edges())
    units = check_tree(instance.must, instance.allowed, instance.weights, edges)
    expect(units == tree.units, f"its unit edges cost {units}, not {tree.units}")
    steiner = {head for _, head in edges} - {tree.nodes[node] for node in tree.placement}
    expect(tree.num_steiner_nodes == len(steiner), f"it has {len(steiner)} Steiner nodes")
    reread = parse_tree(tree.to_newick(), instance).units(instance)
    expect(reread == tree.units, f"its Newick costs {reread}, not {tree.units}")


@holds("trees.scoring", _CASES)
def a_shape_pays_for_its_largest_clades(instance: Instance) -> None:
    """A character is gained once for each largest clade in which some have it and none lacks it."""
    shape = _any_shape(instance, rng_for(instance))
    clades = [0] * len(shape.parents)
    for taxon, node in enumerate(shape.placement):
        while node:
            clades[node] |= 1 << taxon
            node = shape.parents[node]
    columns = (
        bits.transpose(rows, instance.num_characters) for rows in (instance.must, instance.allowed)
    )
    units = sum(
        weight
        for weight, having, may_have in zip(instance.weights, *columns, strict=True)
        for clade, parent in zip(clades[1:], shape.parents[1:], strict=True)
        if clade & having and not clade & ~may_have and (not parent or clades[parent] & ~may_have)
    )
    expect(shape.units(instance) == units, f"it scores {shape.units(instance)}, not {units}")


@holds("trees.validator", _CASES)
def validator_follows_the_definition(instance: Instance) -> None:
    rng = rng_for(instance)
    tree = Arborescence.from_topology(instance, _any_shape(instance, rng))
    edges = tree.edges()
    given_that(edges)
    victim = rng.randrange(len(edges))
    (tail, head), others = edges[victim], edges[:victim] + edges[victim + 1 :]
    bit, node = 1 << rng.randrange(instance.num_characters), rng.choice(tree.nodes)
    outside = rng.choice([(tail, head | 1 << instance.num_characters), (tail, -1), (head, head)])
    extras = [
        [(tail, head), extra] for extra in ((node, head), outside, (node | bit, instance.present))
    ]
    for changed in ([], [(node, head)], [(tail, head ^ bit)], [(tail, head)], *extras):
        vertices = [tree.nodes[place] for place in tree.placement]
        vertices[rng.randrange(len(vertices))] ^= rng.choice([0, 0, bit, tail ^ head])
        given = rng.choice([None, None, vertices, vertices, vertices[:-1]])
        try:
            check_tree(instance.must, instance.allowed, instance.weights, others + changed, given)
            is_accepted = True
        except TreeError:
            is_accepted = False
        expect(
            is_accepted == _is_tree(instance, others + changed, given),
            f"it {'accepts' if is_accepted else 'rejects'} {others + changed}, with taxa {given}",
        )


def _is_tree(instance: Instance, edges: list[Edge], vertices: list[int] | None) -> bool:
    reached = {0}
    for tail, head in sorted(edges):
        if (
            tail not in reached
            or head in reached
            or tail & ~head
            or head >> instance.num_characters
        ):
            return False
        reached.add(head)
    rows = zip(instance.must, instance.allowed, strict=True)
    places = (
        [reached] * instance.num_taxa if vertices is None else [reached & {v} for v in vertices]
    )
    return len(places) == instance.num_taxa and all(
        any(not must & ~v and not v & ~allowed for v in place)
        for (must, allowed), place in zip(rows, places, strict=True)
    )
