"""What the oracles say, for properties to compare with."""

from contextlib import suppress
from functools import lru_cache

from msadh.methods.result import Result
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh_oracles import brute_force
from msadh_oracles.certificate import recurrence
from msadh_oracles.clade_table import cheapest_tree
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge, distinct_rows
from msadh_oracles.tree import TreeError, check_tree

from ..cases import thresholds
from .margins import OVER_OPTIMUM
from .property import NotApplicable, Ratio, Violation, expect, given_that

_ORACLE_SECONDS = 2.0
# Between these the brute force is slow, so the table of clades or the checker takes over.
_FEW_ROWS, MOST_ROWS = 7, 16


def optimum(instance: Instance) -> int:
    """The least cost in units, by an oracle. NotApplicable where that is out of reach."""
    units = _optimum(frozenset(zip(instance.must, instance.allowed, strict=True)), instance.weights)
    if units is None:
        raise NotApplicable
    return units


@lru_cache(maxsize=64)
def _optimum(taxa: frozenset[tuple[int, int]], weights: tuple[int, ...]) -> int | None:
    """Under the default thresholds: lowered ones only make a second opinion slow."""
    must, allowed = [row[0] for row in taxa], [row[1] for row in taxa]
    rows = distinct_rows(must, allowed)
    with thresholds.defaults(), suppress(TooLarge, TimeoutError):
        if not _FEW_ROWS < len(rows) <= MOST_ROWS:
            return brute_force.optimum(must, allowed, weights, _ORACLE_SECONDS)
        if must == allowed:
            return cheapest_tree(must, weights, Clock(None))[0]
        return recurrence.optimum(rows, list(weights))
    return None


def given_plain(instance: Instance) -> None:
    """The paper's setting, in which a unit of cost is a character."""
    given_that(instance.is_plain and instance.scale == 1)


def expect_valid(tree: Arborescence) -> None:
    """The validator accepts the tree, at the cost that the tree gives."""
    instance = tree.instance
    vertices = [tree.nodes[node] for node in tree.placement]
    try:
        units = check_tree(
            instance.must, instance.allowed, instance.weights, tree.edges(), vertices
        )
    except TreeError as error:
        raise Violation(f"the tree is invalid: {error}") from None
    expect(units == tree.units, f"the tree says {tree.units} units, and costs {units}")


def expect_consistent(result: Result) -> None:
    """The engine's tree is valid, and what it says of its components adds up."""
    assert result.tree is not None, "the engine always has a tree"
    expect_valid(result.tree)
    instance, parts = result.instance, result.details["components"]
    ends = [
        [round(part[end] * instance.scale) for end in ("lower_bound", "cost")] for part in parts
    ]
    said = f"it says {result.lower_bound} to {result.cost}, and of its components {parts}"
    expect(all(0 < bound <= cost for bound, cost in ends), said)
    expect(sum(bound for bound, _ in ends) <= result.bound_units, said)
    expect(sum(part["characters"] for part in parts) <= instance.num_characters, said)
    if 0 < len(parts) == result.details["num_components"]:
        expect(
            sum(cost - bound for bound, cost in ends) >= result.tree.units - result.bound_units,
            said,
        )


def cost_ratio(cost: float, best: float, most: float) -> dict[str, Ratio]:
    """A cost and the most that it may be, as multiples of the optimum."""
    return {OVER_OPTIMUM: Ratio(cost / best, most / best)} if best else {}
