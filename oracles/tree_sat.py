"""Ask a SAT solver whether there is a tree of cost at most k. The encoding is our own.

The graph is acyclic, so a set of nodes holds a tree if each has an arc from another. The formula
therefore chooses only nodes, and charges each for the cheapest arc that the choice leaves it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

from . import sat
from .clock import Clock
from .counting import Term, at_most
from .matrix import Row, TooLarge
from .network import Network, Solution, closure

MAX_ARCS = 30_000


def small_closure(rows: Sequence[Row], weights: Sequence[int], clock: Clock) -> Network:
    """Raises TooLarge as soon as it is past what a formula may have."""
    return closure(rows, weights, clock, MAX_ARCS)


def tree_clauses(network: Network, cost: int) -> Iterator[sat.Clause]:
    """Satisfiable when some tree costs at most this. Variable i + 1 puts node i in the tree."""
    fresh = count(len(network.arcs) + 1)
    clauses, terms, fixed = priced_clauses(network, fresh)
    yield from clauses
    yield from at_most(terms, cost - fixed, fresh)


def priced_clauses(
    network: Network, fresh: Iterator[int]
) -> tuple[list[sat.Clause], list[Term], int]:
    """What makes a tree, the prices of the literals, and what every tree pays besides.

    A node in the tree pays for its cheapest arc, and then for each step up to a dearer arc that
    it takes because no cheaper one comes from a node in the tree.
    """
    _require_small(network)
    clauses = [[1], *([sink + 1 for sink in sinks] for sinks in network.sinks.values())]
    terms, fixed = [], 0
    for node, arcs in enumerate(network.arcs[1:], 1):
        clauses.append([-(node + 1), *(tail + 1 for _, tail in arcs)])
        if node in network.required:
            fixed += arcs[0][0]
        else:
            terms.append((arcs[0][0], node + 1))
        for cheaper, dearer in pairwise(sorted({price for price, _ in arcs})):
            step = next(fresh)
            terms.append((dearer - cheaper, step))
            tails = (tail + 1 for price, tail in arcs if price <= cheaper)
            clauses.append([-(node + 1), *tails, step])
    return clauses, terms, fixed


def solve(
    network: Network,
    clock: Clock,
    report: Callable[[Solution], None] = lambda solution: None,
    budget: int | None = None,
) -> Solution:
    """Ask for a cheaper tree until there is none. Raises TooLarge, or TimeoutError.

    `report` is given each improvement. A `budget` is asked about first, and if no tree is that
    cheap the search ends there, with the bound above the budget.
    """
    _require_small(network)
    best = network.first_solution(clock)
    report(best)
    while best.bound < best.cost and (budget is None or best.bound <= budget):
        asked = best.cost - 1 if budget is None else min(budget, best.cost - 1)
        model = sat.solve(tree_clauses(network, asked), clock).model
        if model is None:
            best = best._replace(bound=(asked // network.unit + 1) * network.unit)
        else:
            nodes = {node for node in range(len(network.arcs)) if node + 1 in model}
            best = network.solution(nodes, best.bound)
            if best.cost > asked:
                raise RuntimeError(f"a model for cost {asked} gave a tree of cost {best.cost}")
        report(best)
    return best


def _require_small(network: Network) -> None:
    if sum(map(len, network.arcs)) > MAX_ARCS:
        raise TooLarge(f"the formula would have over {MAX_ARCS:,} arcs")
