"""What the user receives: each output, re-derived from the matrix and the tree."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from msadh.generators.simulated import random_tree
from msadh.methods.result import Result, conclude
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Character, Instance
from msadh.model.topology import Topology

from ..cases import hard_matrices, large_matrices
from ..cases.kinds import rng_for
from ..checks.property import Property, given_that
from ..outputs import figures, files, given_back, support, tables, trees
from ..outputs.drawn_tree import Node, draw, read_newick

_NAME_PARTS = [*"aB1 _-'\",;:=()[]<>&+@\\é细", "root", "node", "node1", "Root", "12", "&amp;"]


def _renamed(instance: Instance, rng: Random) -> Instance:
    sites = list(dict.fromkeys(character.site for character in instance.characters))
    names: dict[str, None] = {}
    while len(names) < instance.num_taxa + len(sites):
        names["".join(rng.choices(_NAME_PARTS, k=rng.randint(1, 2 + len(names) // 100)))] = None
    shuffled = rng.sample(list(names), len(names))
    name_of = dict(zip(sites, shuffled[instance.num_taxa :], strict=True))
    characters = tuple(Character(name_of[site], state) for site, state in instance.characters)
    return replace(instance, taxa=tuple(shuffled[: instance.num_taxa]), characters=characters)


def _some_result(instance: Instance, rng: Random) -> Result:
    """Any tree will do, and a poor one has more repeated gains than the best."""
    parents, leaves = random_tree(rng, instance.num_taxa)
    if rng.random() < 0.5:
        rng.shuffle(leaves)
    tree = Arborescence.from_topology(instance, Topology.of(parents, leaves))
    bound = rng.choice([tree.units, max(tree.units - 1, 0), rng.randint(0, tree.units)])
    return conclude(instance, "drawn", tree, bound)


def _holds(judge: Callable[[Result, list[Node], Random], None], instance: Instance) -> None:
    given_that(instance.num_taxa)
    rng = rng_for(instance)
    result = _some_result(_renamed(instance, rng) if rng.random() < 0.5 else instance, rng)
    assert result.tree and result.newick
    judge(result, draw(result.tree, read_newick(result.newick)), rng)


def _draw(rng: Random) -> Instance:
    if rng.random() < 0.02:
        return rng.choice([large_matrices.lineage, large_matrices.plain])(
            rng, large_matrices.num_taxa(rng, 1500)
        )
    return rng.choice([hard_matrices.draw_few, hard_matrices.draw_lineage])(rng)


_JUDGES: dict[str, Callable[[Result, list[Node], Random], None]] = {
    "newick": trees.judge_newick,
    "nexus": trees.judge_nexus,
    "graphml": trees.judge_graphml,
    "networkx": trees.judge_networkx,
    "treedata": trees.judge_treedata,
    "one-path": files.judge_one_path,
    "dot": trees.judge_dot,
    "text": trees.judge_text,
    "support": support.judge_support,
    "given-back": given_back.judge_given_back,
    "plot-order": given_back.judge_plot_order,
    "json": figures.judge_json,
    **{name: partial(tables.judge_table, name) for name in tables.TABLES},
}
PROPERTIES = [
    Property(f"outputs.{name}", (_draw, hard_matrices.small), partial(_holds, judge))
    for name, judge in _JUDGES.items()
]
