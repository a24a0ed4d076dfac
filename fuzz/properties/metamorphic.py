"""How the optimum moves when the matrix changes. No oracle is needed, so the matrices are large."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

from msadh.generators import generate
from msadh.generators.variations import shuffled
from msadh.methods.result import Status
from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.paper.conflicts import conflict_graph
from msadh.paper.vertex_cover import matching_cover

from .. import strategies
from ..cases.kinds import rng_for
from ..checks.methods import solve
from ..checks.property import Property, Violation, expect, given_that

_MOST_TAXA, _MOST_CHARACTERS = 150, 300
_MOST_MATCHED = 8
_MOST_HARD_TAXA = 16


class _Relation(NamedTuple):
    """A changed matrix, and the range in which its optimum must lie."""

    instance: Instance
    least: int
    most: int


def _matrix(like: Instance, rows: list[tuple[int, int]], weights: tuple[int, ...]) -> Instance:
    plain = Instance.from_bits(len(weights), (row[0] for row in rows), (row[1] for row in rows))
    return replace(plain, weights=weights, scale=like.scale)


def _rows(instance: Instance) -> list[tuple[int, int]]:
    return list(zip(instance.must, instance.allowed, strict=True))


def _permute(tree: Arborescence, rng: Random) -> _Relation:
    old = tree.instance
    new = old.select(taxa=shuffled(rng, old.num_taxa), characters=shuffled(rng, old.num_characters))
    return _Relation(new, tree.units, tree.units)


def _duplicate_rows(tree: Arborescence, rng: Random) -> _Relation:
    old = tree.instance
    rows = _rows(old) + rng.choices(_rows(old), k=3)
    return _Relation(_matrix(old, rows, old.weights), tree.units, tree.units)


def _duplicate_column(tree: Arborescence, rng: Random) -> _Relation:
    """The copy is gained at least once, and need be gained no more often than the original."""
    old = tree.instance
    column = rng.choice(bits.members(old.present))
    new = old.select(characters=[*range(old.num_characters), column])
    weight = old.weights[column]
    new = _matrix(old, _rows(new), new.weights)
    return _Relation(new, tree.units + weight, tree.units + weight * tree.changes[column])


def _add_steiner_node(tree: Arborescence, rng: Random) -> _Relation:
    old = tree.instance
    steiner = sorted({head for _, head in tree.unit_edges()} - set(old.must))
    given_that(steiner)
    rows = _rows(old) + [(node, node) for node in rng.choices(steiner, k=2)]
    return _Relation(_matrix(old, rows, old.weights), tree.units, tree.units)


def _disjoint_union(tree: Arborescence, rng: Random) -> _Relation:
    """Beside the matrix goes a graph, whose optimum is known."""
    old, shift = tree.instance, tree.instance.num_characters
    graph = generate("vertex-cover", seed=rng.randrange(1000), taxa=4, characters=4, cover=2)
    assert graph.optimum is not None
    rows = _rows(old) + [(row << shift, row << shift) for row in graph.instance.must]
    total = tree.units + int(graph.optimum) * old.scale
    return _Relation(_matrix(old, rows, old.weights + (old.scale,) * 4), total, total)


def _drop_row(tree: Arborescence, rng: Random) -> _Relation:
    """A path from the root would bring the row back."""
    old = tree.instance
    dropped, *kept = shuffled(rng, old.num_taxa)
    return _Relation(
        old.select(taxa=kept), tree.units - old.units_of(old.must[dropped]), tree.units
    )


def _drop_column(tree: Arborescence, rng: Random) -> _Relation:
    """The tree loses the column's gains. One gain for each taxon would bring the column back."""
    old = tree.instance
    dropped, *kept = shuffled(rng, old.num_characters)
    weight, having = old.weights[dropped], sum(row >> dropped & 1 for row in old.must)
    least, most = tree.units - weight * having, tree.units - weight * tree.changes[dropped]
    return _Relation(old.select(characters=kept), least, most)


def _optimal_tree(instance: Instance, method: str) -> Arborescence:
    result = solve(instance, method)
    if result.status is not Status.OPTIMAL or result.tree is None:
        raise Violation(f"{method} ends as {result.status}")
    return result.tree


def _is_within_reach(instance: Instance, method: str) -> bool:
    if instance.num_taxa > _MOST_TAXA or instance.num_characters > _MOST_CHARACTERS:
        return False
    if method == "auto" and instance.num_taxa <= _MOST_HARD_TAXA:
        return True
    return matching_cover(conflict_graph(instance.terminals)).bit_count() <= _MOST_MATCHED


def _holds(change: Callable[[Arborescence, Random], _Relation], instance: Instance) -> None:
    rng = rng_for(instance)
    method = "search-fpt" if instance.is_plain and rng.random() < 0.75 else "auto"
    given_that(instance.present and _is_within_reach(instance, method))
    tree = _optimal_tree(instance, method)
    changed, least, most = change(tree, rng)
    units = _optimal_tree(changed, method).units
    expect(
        least <= units <= most,
        f"by {method}, the optimum goes from {tree.units} to {units}, not within {least} to {most}",
    )


def _evolved(seed: int, taxa: int, characters: int, penalty: int) -> Instance:
    return generate(
        "evolved", seed=seed, taxa=taxa, characters=characters, penalty=penalty
    ).instance


_LARGE = st.builds(
    _evolved,
    st.integers(0, 2**24),
    st.integers(20, _MOST_TAXA),
    st.integers(20, _MOST_CHARACTERS),
    st.integers(1, 4),
)
_CASES = (
    _LARGE | strategies.with_weights(_LARGE) | strategies.with_unknowns(strategies.evolved(14, 24))
)

PROPERTIES = [
    Property(
        f"metamorphic.{change.__name__[1:].replace('_', '-')}", _CASES, partial(_holds, change)
    )
    for change in (
        _permute,
        _duplicate_rows,
        _duplicate_column,
        _add_steiner_node,
        _disjoint_union,
        _drop_row,
        _drop_column,
    )
]
