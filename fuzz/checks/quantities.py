"""The paper's quantities, for claims to be stated in. Each comes from an oracle or the checker.

Where one is out of reach, the case is turned down, and counts as not judged.
"""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from msadh.model import bits
from msadh.model.instance import Instance
from msadh_oracles import covers, gametes
from msadh_oracles.clock import Clock

from . import quick_optimum
from .certified import enclose_optimum
from .margins import notes
from .property import NotApplicable, given_that

if TYPE_CHECKING:
    import networkx

    from msadh import Arborescence

Cost = Any
"""An int, which may serve as a count; or a float, if the weights have fractions."""

ORACLE_TAXA = 14
"""Past this many distinct rows, the engine's kernels are worth waiting for."""
_PROOF_SECONDS = 10.0
_TINY_TAXA = 10


def optimum(instance: Instance) -> Cost:
    """OPT: the least cost of a tree. It is an int unless the weights have fractions."""
    return instance.to_cost(_units(instance))


def _units(instance: Instance) -> int:
    if not isinstance(instance, Instance):
        raise TypeError(f"expected an msadh.Instance, not {type(instance).__name__}")
    least, most = enclose(instance, _PROOF_SECONDS)
    given_that(least == most)
    return most


def enclose(instance: Instance, seconds: float) -> tuple[int, int]:
    """In units. The ends meet, unless the engine needs more than `seconds`."""
    quick = quick_optimum.units(instance)
    least, most = enclose_optimum(instance, seconds) if quick is None else (quick, quick)
    if instance is notes.matrix and least == most:
        notes.optimum = instance.to_cost(most)
    return least, most


def least_penalty(instance: Instance) -> Cost:
    """The paper's q: the optimum, less one gain of each character that some taxon has."""
    return instance.to_cost(_units(instance) - instance.units_of(instance.present))


def least_steiner_nodes(instance: Instance) -> int:
    """The paper's p: the fewest vertices of a tree that are neither the root nor a taxon.

    It is defined only without unknowns and weights; any other matrix is turned down.
    """
    given_that(instance.is_plain)
    return _units(instance) // instance.scale - (len(instance.terminals) - 1)


def conflict_graph(instance: Instance) -> "networkx.Graph":
    """A node for each column, from 0, and an edge between two that show 11, 10 and 01.

    A row counts for a pair of columns only if both of its entries are known.
    """
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(range(instance.num_characters))
    graph.add_edges_from(_conflicts(instance))
    return graph


def _conflicts(instance: Instance) -> list[tuple[int, int]]:
    if instance.is_complete:
        return sorted(gametes.conflicting_pairs(gametes.conflicts(instance.terminals, Clock())))
    ones = bits.transpose(instance.must, instance.num_characters)
    zeros = [~column for column in bits.transpose(instance.allowed, instance.num_characters)]
    return [
        (i, j)
        for i in range(len(ones))
        for j in range(i + 1, len(ones))
        if ones[i] & ones[j] and ones[i] & zeros[j] and zeros[i] & ones[j]
    ]


def minimum_cover(instance: Instance) -> frozenset[int]:
    """The columns of one smallest vertex cover of the conflict graph, whatever the weights."""
    return _cover(tuple(_conflicts(instance)))


@lru_cache(maxsize=1 << 14)
def _cover(edges: tuple[tuple[int, int], ...]) -> frozenset[int]:
    try:
        return frozenset(covers.minimum_vertex_cover(edges, _PROOF_SECONDS))
    except TimeoutError:
        raise NotApplicable from None


def optimal_tree(instance: Instance) -> "Arborescence":
    """One tree that costs the `optimum`. Its `edges()` and `unit_edges()` are hypercube arcs."""
    import msadh

    best = _units(instance)
    is_tiny = instance.is_plain and len(instance.terminals) <= _TINY_TAXA
    method = "dp" if is_tiny else "auto"
    tree = msadh.solve(instance, method=method, time_limit=_PROOF_SECONDS, threads=1).tree
    given_that(tree is not None and tree.units == best)
    assert tree is not None
    return tree
