"""Our covers and hitting sets agree with SAT's. Each row of the matrix is one set to hit."""

from collections.abc import Callable, Collection
from itertools import combinations

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.paper import hitting_set, vertex_cover
from msadh.paper.conflicts import Graph
from msadh_oracles import covers

from .. import strategies
from ..cases import plain_matrices
from ..checks.greedy_steps import expect_greedy, expect_matching
from ..checks.property import Ratio, Violation, expect, given_that, holds

_MOST_SETS, _MOST_ELEMENTS = 120, 48
_MOST_ENUMERATED = 16


_GRAPHS = plain_matrices.graph, strategies.vertex_cover(24, 12)
_FAMILIES = plain_matrices.family, strategies.uniform(12, 10)


def _family(instance: Instance) -> list[frozenset[int]]:
    given_that(instance.num_taxa <= _MOST_SETS and instance.present.bit_count() <= _MOST_ELEMENTS)
    family = [frozenset(bits.members(row)) for row in sorted(instance.terminals - {0})]
    given_that(family)
    return family


def _size(what: str, found: Collection[int] | None, family: list[frozenset[int]]) -> int:
    if found is None:
        raise Violation(f"{what} is not found")
    expect(not any(members.isdisjoint(found) for members in family), f"{what} misses a set")
    return len(found)


def _expect_minimum(
    find: Callable[[int | None], Collection[int] | None], family: list[frozenset[int]], least: int
) -> None:
    for limit in (None, least, least + 1):
        size = _size(f"our minimum under the limit {limit}", find(limit), family)
        expect(size == least, f"our minimum has {size} elements, and SAT's has {least}")
    expect(find(least - 1) is None, f"something is returned under the limit {least - 1}")


def _ratio(what: str, size: int, least: int, factor: float) -> dict[str, Ratio]:
    expect(size <= factor * least, f"{what} takes {size} elements, where {least} do")
    return {f"{what}/minimum": Ratio(size / least, factor)}


@holds("covers.vertex-cover", _GRAPHS, oracle=True, sweep=2)
def vertex_covers_agree(instance: Instance) -> dict[str, Ratio]:
    family = _family(instance)
    given_that(all(len(members) == 2 for members in family))
    edges = [(min(members), max(members)) for members in family]
    graph: Graph = {}
    for one, other in [*edges, *((other, one) for one, other in edges)]:
        graph[one] = graph.get(one, 0) | 1 << other

    def find(limit: int | None) -> list[int] | None:
        cover = vertex_cover.minimum_cover(graph, limit)
        return None if cover is None else bits.members(cover)

    least = _size("SAT's cover", covers.minimum_vertex_cover(edges), family)
    _expect_minimum(find, family, least)
    matched = bits.members(vertex_cover.matching_cover(graph))
    expect_matching(family, matched)
    return _ratio("matching", len(matched), least, 2)


@holds("covers.hitting-set", _FAMILIES, oracle=True)
def hitting_sets_agree(instance: Instance) -> dict[str, Ratio]:
    family = _family(instance)
    least = _size("SAT's hitting set", covers.minimum_hitting_set(family), family)
    _expect_minimum(lambda limit: hitting_set.minimum_hitting_set(family, limit), family, least)
    greedy, matched = (
        hitting_set.greedy_hitting_set(family),
        hitting_set.matching_hitting_set(family),
    )
    expect_greedy(family, greedy)
    expect_matching(family, matched)
    harmonic = sum(1 / term for term in range(1, len(family) + 1))
    ratios = _ratio("greedy", len(greedy), least, harmonic)
    return ratios | _ratio("matching", len(matched), least, max(map(len, family)))


@holds("covers.sat", (*_FAMILIES, *_GRAPHS), oracle=True)
def nothing_smaller_than_sat_hits(instance: Instance) -> None:
    family = _family(instance)
    given_that(instance.present.bit_count() <= _MOST_ENUMERATED)
    least = _size("SAT's hitting set", covers.minimum_hitting_set(family), family)
    for smaller in combinations(bits.members(instance.present), least - 1):
        if not any(members.isdisjoint(smaller) for members in family):
            raise Violation(f"SAT takes {least} elements, but {list(smaller)} hit every set")
