"""The formula of `tree_sat` as DIMACS CNF, or with soft clauses for MaxSAT.

Variable i puts vertex i in the tree. Each arc has a variable too, true just when it is the first
of the cheapest arcs that join its head to the tree.
"""

from collections.abc import Iterator
from itertools import count

from ..counting import at_most
from ..matrix import TooLarge
from ..sat import Clause
from ..tree_sat import priced_clauses
from .legend import ModelText, Subject, comments, decimal

MAX_WEIGHT = 2**63 - 1
_ROOT = 1


class TreeFormula:
    def __init__(self, subject: Subject) -> None:
        self._subject, network = subject, subject.network
        fresh = count(len(network.arcs) + 1)
        ends = ((tail, head) for head, arcs in enumerate(network.arcs) for _, tail in arcs)
        self._arcs = {arc: next(fresh) for arc in ends}
        clauses, self._terms, self._fixed = priced_clauses(network, fresh)
        self._clauses, self._first_unused = [*clauses, *self._define_arcs()], next(fresh)

    def _define_arcs(self) -> Iterator[Clause]:
        for head, arcs in enumerate(self._subject.network.arcs):
            earlier: list[int] = []
            for _, tail in arcs:
                arc = self._arcs[tail, head]
                yield from ([-arc, end + 1] for end in (tail, head))
                yield from ([-arc, -other] for other in earlier)
                yield [arc, -(head + 1), -(tail + 1), *earlier]
                earlier.append(tail + 1)

    def to_cnf(self, most_units: int) -> ModelText:
        cap = at_most(self._terms, most_units - self._fixed, count(self._first_unused))
        # Some readers stumble on an empty clause.
        clauses = [*self._clauses, *(clause or [-_ROOT] for clause in cap)]
        most = decimal(most_units, self._subject.scale)
        purpose = f"Satisfiable just when some Camin-Sokal tree costs at most {most}."
        return self._model(purpose, "p cnf {} {}", [("", clause) for clause in clauses])

    def to_wcnf(self) -> ModelText:
        """What every tree pays is charged to the root, so that the optimum needs no offset."""
        terms = [(self._fixed, _ROOT), *self._terms]
        # Some solvers need a soft clause, and this last one always holds.
        soft = [(units, [-literal]) for units, literal in terms if units] or [(1, [_ROOT])]
        top = sum(units for units, _ in soft) + 1
        if top > MAX_WEIGHT:
            raise TooLarge("the weights overflow 64-bit integers")
        weighted = [*((top, clause) for clause in self._clauses), *soft]
        scale = self._subject.scale
        factor = f"{scale} times " * (scale > 1)
        purpose = f"The optimum is {factor}the cost of the cheapest Camin-Sokal tree."
        lines = [(f"{units} ", clause) for units, clause in weighted]
        return self._model(purpose, f"p wcnf {{}} {{}} {top}", lines)

    def _model(self, purpose: str, header: str, clauses: list[tuple[str, Clause]]) -> ModelText:
        size = max(abs(literal) for _, clause in clauses for literal in clause), len(clauses)
        numbering = "The variable with a vertex's number is true if it is in the tree."
        lines = [*comments(self._subject, self._arcs, [purpose, numbering], "c")]
        lines.append(header.format(*size))
        lines += [f"{weight}{' '.join(map(str, clause))} 0" for weight, clause in clauses]
        return ModelText("\n".join([*lines, ""]), *size)
