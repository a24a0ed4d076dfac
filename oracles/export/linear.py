"""The multi-commodity flow model of `flow` (Wong 1984) as a mixed-integer program.

Each row draws one unit of flow, along arcs that are paid for. Names have at most 8 letters, so
the MPS file reads as both fixed and free.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ..clock import Clock
from ..flow import routes_of
from ..matrix import Edge
from .legend import ModelText, Subject, comments, decimal

_PURPOSE = (
    "The optimum is the cost of the cheapest Camin-Sokal tree.",
    "A variable a... is 1 if its arc is in the tree, and f... is a flow.",
)
_TERMS_PER_LINE = 6


class Constraint(NamedTuple):
    added: Sequence[str]
    subtracted: Sequence[str]
    is_equation: bool
    """Otherwise the sum is at most `total`."""
    total: int


class Program:
    """The variable `root` is always 1, so that no program is empty."""

    def __init__(self, subject: Subject, clock: Clock) -> None:
        self._subject = subject
        self._arcs: dict[Edge, str] = {}
        self._costs = {"root": "0"}
        self._flows = (f"f{number}" for number in count(1))
        self._constraints = [Constraint(["root"], [], True, 1)]
        for sinks, nodes in routes_of(subject.network, clock):
            clock.check()
            self._constraints += self._route(sinks, nodes)

    def _route(self, sinks: list[int], nodes: list[int]) -> Iterator[Constraint]:
        absorbed = {sink: next(self._flows) for sink in sinks}
        yield Constraint(list(absorbed.values()), [], True, 1)
        leaving = defaultdict(list, {sink: [flow] for sink, flow in absorbed.items()})
        for head in reversed(nodes):
            entering = []
            for units, tail in self._subject.network.arcs[head]:
                arc = self._arcs.setdefault((tail, head), f"a{len(self._arcs) + 1}")
                self._costs[arc] = decimal(units, self._subject.scale)
                entering.append(flow := next(self._flows))
                leaving[tail].append(flow)
                yield Constraint([flow], [arc], False, 0)
            yield Constraint(entering, leaving[head], True, 0)

    def to_lp(self) -> ModelText:
        lines = ["Minimize", " cost:"]
        lines += _wrapped([f"+ {cost} {variable}" for variable, cost in self._costs.items()])
        lines.append("Subject To")
        for number, (added, subtracted, is_equation, total) in enumerate(self._constraints, 1):
            terms = [*(f"+ {name}" for name in added), *(f"- {name}" for name in subtracted)]
            terms[0] = f"r{number}: {terms[0]}"
            terms[-1] += f" {'=' if is_equation else '<='} {total}"
            lines += _wrapped(terms)
        return self._model([*lines, "Binaries", *_wrapped(list(self._costs)), "End"], "\\")

    def to_mps(self) -> ModelText:
        columns = defaultdict(list, {name: [("cost", cost)] for name, cost in self._costs.items()})
        rows, totals = [" N  cost"], []
        for number, (added, subtracted, is_equation, total) in enumerate(self._constraints, 1):
            rows.append(f" {'E' if is_equation else 'L'}  r{number}")
            for names, sign in ((added, "1"), (subtracted, "-1")):
                for name in names:
                    columns[name].append((f"r{number}", sign))
            if total:
                totals.append(_entry("rhs", f"r{number}", total))
        binary, continuous = list[str](), list[str]()
        for name, entries in columns.items():
            section = binary if name in self._costs else continuous
            section += [_entry(name, *entry) for entry in entries]
        marker = _entry("marker", "'MARKER'", "") + "   "
        lines = ["NAME          msadh", "ROWS", *rows, "COLUMNS"]
        lines += [f"{marker}'INTORG'", *binary, f"{marker}'INTEND'", *continuous]
        lines += ["RHS", *totals, "BOUNDS"]
        lines += [_entry("bound", name, 1, kind="UP") for name in self._costs]
        return self._model([*lines, "ENDATA"], "*")

    def _model(self, lines: list[str], mark: str) -> ModelText:
        names = {name for each in self._constraints for name in (*each.added, *each.subtracted)}
        text = "\n".join([*comments(self._subject, self._arcs, _PURPOSE, mark), *lines, ""])
        return ModelText(text, len(names), len(self._constraints))


def _wrapped(terms: list[str]) -> list[str]:
    starts = range(0, len(terms), _TERMS_PER_LINE)
    return [" " + " ".join(terms[start : start + _TERMS_PER_LINE]) for start in starts]


def _entry(column: str, row: str, value: object, kind: str = "") -> str:
    return f" {kind:2} {column:8}  {row:8}  {value:>12}"
